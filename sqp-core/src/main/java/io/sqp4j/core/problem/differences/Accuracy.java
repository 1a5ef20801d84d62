package io.sqp4j.core.problem.differences;

/** How much a finite difference is worth, and so what it costs. */
public enum Accuracy {
    /** One evaluation for each group of variables, and about half the digits. */
    FORWARD(1),
    /** Two evaluations, and about two thirds of the digits. */
    CENTRAL(2),
    /** At least four evaluations, with a step chosen for each group and an estimate of each entry's error. */
    VERIFIED(4);

    /** The samples of one measurement, which is also how many steps they span on one side. */
    final int samples;

    Accuracy(int samples) {
        this.samples = samples;
    }
}
