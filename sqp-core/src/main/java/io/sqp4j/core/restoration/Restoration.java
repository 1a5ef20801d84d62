package io.sqp4j.core.restoration;

import io.sqp4j.core.globalization.Progress;
import io.sqp4j.core.globalization.TrustRadius;
import io.sqp4j.core.hessian.HessianModel;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.qp.workingset.WorkingSetSolver;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.Step;

/**
 * Seeks feasibility where the linearised constraints are inconsistent. Least squares goes first. When it slows down the
 * l1 phase takes over, which alone can say that the violation is at a local minimum.
 */
public final class Restoration {
    /** A costly subproblem is tried again only when the last step nearly met the linearised constraints. */
    private static final double NEARLY_CONSISTENT = 0.2;

    /** Keeping this fraction of the violation over so many iterations is a crawl along an endless valley. */
    private static final double CRAWL = 0.9;

    private static final int PATIENCE = 100;

    /** The last step that was tried. */
    public final Step step;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final boolean stepsAreCostly;
    private final LeastSquaresPhase leastSquares;
    private final ElasticPhase elastic;
    private boolean isElastic;

    private double violationAtMark;
    private int iterationsSinceMark;

    public Restoration(
            Evaluator evaluator,
            Iterate iterate,
            LocalModel model,
            HessianModel hessian,
            KktSystem system,
            QpSolver solver,
            TrustRadius radius) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        stepsAreCostly = solver.isCostly();
        step = new Step(evaluator.structure);
        leastSquares = new LeastSquaresPhase(
                evaluator, iterate, model, new WorkingSetSolver(model.program(), system), radius, step);
        elastic = new ElasticPhase(evaluator, iterate, model, hessian, solver, radius, step);
    }

    /** Begins at the current point. */
    public void begin() {
        step.solution.clear();
        leastSquares.begin();
        isElastic = false;
        mark();
    }

    private void mark() {
        violationAtMark = iterate.current().violation;
        iterationsSinceMark = 0;
    }

    /** Takes one step towards feasibility. */
    public Progress advance() {
        if (++iterationsSinceMark > PATIENCE) {
            boolean crawling = iterate.current().violation > CRAWL * violationAtMark;
            mark();
            if (crawling) {
                return Progress.STUCK;
            }
        }

        if (!isElastic) {
            Progress progress = leastSquares.advance();
            // The l1 phase would gather a violation that is thinly spread, and so tolerable, into a few rows.
            if (progress != Progress.STUCK
                    || iterate.current().infeasibility <= evaluator.tolerances.reducedFeasibility()) {
                return progress;
            }
            isElastic = true;

            elastic.begin();
        }
        return elastic.advance();
    }

    /** After an accepted step, returns whether the linearised constraints are worth trying again. */
    public boolean expectsFeasibleSubproblem() {
        return !stepsAreCostly
                || evaluator.violation.linearized(iterate.previous(), step.direction())
                        <= NEARLY_CONSISTENT * iterate.previous().violation;
    }
}
