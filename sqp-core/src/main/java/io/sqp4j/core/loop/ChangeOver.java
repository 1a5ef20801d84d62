package io.sqp4j.core.loop;

import io.sqp4j.Result.Count;
import io.sqp4j.core.certificate.StoppingTest;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.core.step.Subproblems;

/** Decides when the active-set step has become costlier than the barrier step would be. It counts work, and never time. */
final class ChangeOver {

    /** A working set that has not settled in this many iterations from a cold start would need an interior solve in each. */
    private static final int TRIAL_ITERATIONS = 2;

    /** A whole solve on the barrier problem usually takes fewer factorisations than this. */
    private static final int MOST_FACTORIZATIONS = 150;

    /** Small subproblems are cheap, so there only a crawl is worth leaving. */
    static final int MOST_ITERATIONS = 300;

    /** At about this much work the dense active-set method has cost what a whole solve on the barrier problem would. */
    private static final double MOST_DENSE_WORK = 2e6;

    /** Steps cut to less than this would take more iterations to reach feasibility than such a solve. */
    private static final double LEAST_STEP_FRACTION = 0.05;

    /** With residuals this small the active-set step is about to finish, whatever it has cost. */
    private static final double CLOSE = 1e-4;

    private final Structure structure;
    private final Iterate iterate;
    private final Subproblems subproblems;
    private final StoppingTest firstOrder;
    private final Statistics statistics;
    private boolean isWatching;

    /** The work of the solves that this attempt has been paused in. */
    private long earlierFactorizations;

    private long earlierQpIterations;

    ChangeOver(Evaluator evaluator, Iterate iterate, Subproblems subproblems, StoppingTest firstOrder) {
        structure = evaluator.structure;
        statistics = evaluator.callbacks.statistics;
        this.iterate = iterate;
        this.subproblems = subproblems;
        this.firstOrder = firstOrder;
    }

    void begin(boolean watches) {
        isWatching = watches && statistics.trace.isOn(Rule.CHANGE_OVER);
        earlierFactorizations = 0;
        earlierQpIterations = 0;
    }

    void pause() {
        earlierFactorizations += statistics.get(Count.FACTORIZATIONS);
        earlierQpIterations += statistics.get(Count.QP_ITERATIONS);
    }

    /** Returns whether the next subproblem is worth solving only if its working set settles at once. */
    boolean isOnTrial(int iterations) {
        return isWatching
                && subproblems.solver.isCostly()
                && !structure.isQuadraticProgram()
                && iterations < TRIAL_ITERATIONS;
    }

    /** Decides after so many iterations of the attempt, and whether the last was a step for the objective that failed. */
    boolean isDue(int iterations, boolean wasRejected) {
        if (!isWatching) {
            return false;
        }
        boolean isSparse = subproblems.solver.isCostly();
        if (structure.isQuadraticProgram()) {
            // The subproblem is the problem, with its own interior method. Only a failure of that makes a bad step.
            return isSparse && wasRejected && !firstOrder.isFirstOrder();
        }
        if (!isSparse) {
            // Each change of the active set costs O(n²).
            double changes = (double) earlierQpIterations + statistics.get(Count.QP_ITERATIONS);
            return iterations > MOST_ITERATIONS
                    || changes * structure.variableCount * structure.variableCount > MOST_DENSE_WORK;
        }
        boolean isClosingIn = firstOrder.residuals().error() <= CLOSE && iterate.current().infeasibility <= CLOSE;
        boolean isCutShort =
                iterations > 0 && !firstOrder.isFeasible() && subproblems.step.solution.fraction < LEAST_STEP_FRACTION;
        return !isClosingIn
                && (isCutShort || earlierFactorizations + statistics.get(Count.FACTORIZATIONS) > MOST_FACTORIZATIONS);
    }
}
