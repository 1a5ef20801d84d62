package io.sqp4j.bench.results;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The groups of problems, in the order of a report. */
public enum Suite {
    /** One factorisation and solve on each back end. */
    KKT("Dense KKT systems", "One factorisation and one solve. A quarter of the rows are constraints."),
    /** The dense families on each back end. */
    DENSE("Dense problems", "Whole solves from a cold start, with dense derivatives."),
    /** The sparse families on each back end. */
    SPARSE("Sparse problems", "Whole solves from a cold start. A back end factors only the large fronts."),
    /** Small problems, beside Hipparchus. */
    SMALL(
            "Small problems, beside Hipparchus",
            "Both solvers call the same functions and exact first derivatives. Hipparchus’s SQPOptimizerS2 uses no"
                    + " second derivatives, so hessian=bfgs is its like."),
    /** The small problems with each classical method. */
    METHODS("Classical methods", "The small problems again, with one option changed at a time."),
    /** A folder of .nl files. */
    MODELS(
            "Models from files",
            "Whole solves of .nl models. Reading a file is not timed, except for a solver added with --peer: its time is that"
                    + " of its whole process, with its start and its reading."),
    /** The first solve of a new JVM, on each back end. */
    FIRST(
            "First solves",
            "Each sample is the first solve of a new JVM, as after a deployment. Starting the JVM, building the model and"
                    + " creating the solver are not timed.");

    private final String title;
    private final String description;

    Suite(String title, String description) {
        this.title = title;
        this.description = description;
    }

    /** Returns the suite with this label, if this release knows it. */
    public static Optional<Suite> labelled(String label) {
        return Arrays.stream(values())
                .filter(suite -> suite.label().equals(label))
                .findFirst();
    }

    /** Returns the word on the command line and in results.json. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Returns the heading in a report. */
    public String title() {
        return title;
    }

    /** Returns what is timed, for a report. */
    public String description() {
        return description;
    }

    /** Returns whether each problem comes in a range of sizes. */
    public boolean scales() {
        return this == KKT || this == DENSE || this == SPARSE;
    }
}
