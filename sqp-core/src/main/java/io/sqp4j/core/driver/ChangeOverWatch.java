package io.sqp4j.core.driver;

import io.sqp4j.Result.Count;
import io.sqp4j.core.globalization.Progress;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.recovery.ChangeOver;
import io.sqp4j.core.recovery.Path;
import io.sqp4j.core.termination.StoppingTest;

/** Counts the work of a {@link Path#FRUGAL} path, and asks {@link ChangeOver} whether the barrier step should take over. */
final class ChangeOverWatch {
    /** With residuals this small the active-set step is about to finish, whatever it has cost. */
    private static final double CLOSE = 1e-4;

    private final SolverContext context;
    private final PathState state;
    private final StoppingTest stoppingTest;
    private boolean isFrugal;
    /** The work of the solves that this path has been paused in. */
    private long earlierFactorizations;

    private long earlierQpIterations;

    ChangeOverWatch(SolverContext context, PathState state) {
        this.context = context;
        this.state = state;
        stoppingTest = context.stoppingTest;
    }

    void begin(Path path) {
        earlierFactorizations = 0;
        earlierQpIterations = 0;
        isFrugal = path == Path.FRUGAL && context.evaluator.bounds.hasInequalities();
    }

    void pause() {
        earlierFactorizations = factorizations();
        earlierQpIterations = qpIterations();
    }

    /** Returns whether the next subproblem is worth solving only if its working set settles at once. */
    boolean isOnTrial() {
        return isFrugal
                && context.qpSolver.isCostly()
                && !context.evaluator.structure.isQuadraticProgram()
                && ChangeOver.isOnTrial(state.iterations())
                && !stoppingTest.isFirstOrder();
    }

    boolean isDue() {
        if (!isFrugal) {
            return false;
        }
        if (context.evaluator.structure.isQuadraticProgram()) {
            // The subproblem is the problem, with its own interior method. Only a failure of that makes a bad step.
            return context.qpSolver.isCostly()
                    && state.last.progress() == Progress.REJECTED
                    && state.iterations() > 0
                    && !stoppingTest.isFirstOrder();
        }
        Point point = context.iterate.current();

        if (!context.qpSolver.isCostly()) {
            return ChangeOver.isDueForDense(state.iterations(), qpIterations(), point.x.length);
        }
        boolean isClosingIn = stoppingTest.residuals().error() <= CLOSE && point.infeasibility <= CLOSE;
        double fraction = state.iterations() == 0 || stoppingTest.isFeasible() ? 1 : context.step.solution.fraction;
        return !isClosingIn && ChangeOver.isDueForSparse(factorizations(), fraction);
    }

    private long factorizations() {
        return earlierFactorizations + context.statistics.get(Count.FACTORIZATIONS);
    }

    private long qpIterations() {
        return earlierQpIterations + context.statistics.get(Count.QP_ITERATIONS);
    }
}
