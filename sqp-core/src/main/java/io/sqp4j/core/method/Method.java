package io.sqp4j.core.method;

import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.step.Step;

/**
 * A way to find the next iterate. It reads the current point, writes the trial point, and returns what the loop is to do; it
 * gives no verdict. An iteration is {@link #propose}, {@link #attempt}, {@link #learn} and {@link #next}, in that order, and
 * the loop acts on each answer before it makes the next call.
 */
public interface Method {
    /** Says whether the method can open an attempt: here, at the trial point if that is accepted, or at a dead end, not at all. */
    default Progress enter() {
        return Progress.READY;
    }

    /** Takes over at the current point, and forgets earlier ones. */
    void begin();

    /** Prepares a step, which costs no iteration. Only a subproblem needs the goal. */
    default Progress propose(Goal goal) {
        return Progress.READY;
    }

    /** Tries the step: it is accepted, rejected, or a dead end. */
    Progress attempt();

    /** Learns from the attempt. Unless the answer is ready, the loop measures the point; a dead end overrules the attempt. */
    default Progress learn(Progress attempted) {
        return attempted.isAccepted() ? Progress.CANDIDATE : Progress.READY;
    }

    /**
     * Says who goes on. If the answer accepts the trial point, that has better derivatives, and the loop asks again.
     *
     * @param last what the iteration amounted to; ready if there has been none since the method began or was paused
     */
    Progress next(Progress last);

    /** Returns the step that was last tried. */
    Step step();

    /** Returns the relative radius for the next step, or NaN if the method has none of its own. */
    default double radius() {
        return Double.NaN;
    }

    /** Returns whether the steps seek feasibility alone. */
    default boolean isRestoring() {
        return false;
    }

    /** Returns whether the last step's inertia has shown that the point, if first-order, is a minimum. */
    default boolean showsMinimum() {
        return false;
    }

    /** Forgets earlier points but keeps the radius, for a restart. */
    default void clearFilter() {}

    /** Leaves a working set in the step for the active-set method, and returns the multipliers that go with it. */
    default Progress leave() {
        return Progress.READY;
    }
}
