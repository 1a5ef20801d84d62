package io.sqp4j.core.method.activeset;

import io.sqp4j.core.method.Progress;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.TrustRadius;

/**
 * Takes every step whole, unless the problem is undefined at its end. With equality constraints alone this is the
 * Newton-Lagrange method: quadratic near a regular solution, and with no predicted reduction from further away.
 */
public final class FullSteps implements Globalization {
    /** A step of this size has run off along a direction in which the model has no minimum. */
    private static final double RUNAWAY = QuadraticProgram.WIDE_OPEN / 2;

    /** Enough to halve any step down to round-off. */
    private static final int MOST_HALVINGS = 80;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final TrustRadius restorationRadius;

    public FullSteps(Evaluator evaluator, Iterate iterate, TrustRadius restorationRadius) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.restorationRadius = restorationRadius;
    }

    @Override
    public void begin() {
        restorationRadius.reset(false);
    }

    @Override
    public boolean needsStartMultipliers() {
        return !evaluator.structure.hasLinearConstraintsOnly;
    }

    @Override
    public double radius() {
        return QuadraticProgram.WIDE_OPEN;
    }

    @Override
    public Progress attempt(Step step) {
        if (step.size >= RUNAWAY) {
            return Progress.STUCK;
        }
        Point trial = iterate.trial();
        for (int halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
            evaluator.bounds.move(iterate.current().x, 1, step.direction(), trial.x);
            if (evaluator.everything(trial)) {
                return Progress.ACCEPTED;
            }
            step.shorten(0.5);
        }
        return Progress.UNDEFINED;
    }

    @Override
    public void leaveForRestoration() {}

    @Override
    public boolean acceptsRestoredPoint() {
        return true;
    }
}
