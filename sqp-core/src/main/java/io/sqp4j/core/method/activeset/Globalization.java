package io.sqp4j.core.method.activeset;

import io.sqp4j.core.method.Progress;
import io.sqp4j.core.method.RestorationTarget;
import io.sqp4j.core.step.Step;

/** Decides how much of each step to take, so that the method converges from far away. */
public interface Globalization extends RestorationTarget {
    /** Forgets the past, and starts at the current point. */
    void begin();

    /** Forgets earlier points, whose violations had other weights, but keeps the radius. */
    default void forgetPoints() {}

    /** Returns whether the first step must be good as it is, so that its Hessian needs an estimate of the multipliers. */
    default boolean needsStartMultipliers() {
        return false;
    }

    /** Returns the radius for the next step. */
    double radius();

    /** Tries a step. If it is accepted, the trial point is its end, and the step has its multipliers. */
    Progress attempt(Step step);
}
