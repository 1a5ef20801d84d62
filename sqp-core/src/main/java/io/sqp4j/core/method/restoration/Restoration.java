package io.sqp4j.core.method.restoration;

import io.sqp4j.core.certificate.StoppingTest;
import io.sqp4j.core.method.Method;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.method.RestorationTarget;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.qp.workingset.WorkingSetSolver;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.Subproblems;

/**
 * Seeks feasibility where the linearised constraints are inconsistent. Least squares goes first. When it slows down the
 * l1 phase takes over, which alone can say that the violation is at a local minimum.
 */
public final class Restoration implements Method {

    /** Keeping this fraction of the violation over so many iterations is a crawl along an endless valley. */
    private static final double CRAWL = 0.9;

    private static final int PATIENCE = 100;

    private final Step step;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final StoppingTest firstOrder;
    private final RestorationTarget target;

    private final LeastSquaresPhase leastSquares;
    private final ElasticPhase elastic;
    private boolean isElastic;

    private double violationAtMark;
    private int iterationsSinceMark;

    public Restoration(
            Evaluator evaluator,
            Iterate iterate,
            Subproblems subproblems,
            StoppingTest firstOrder,
            RestorationTarget target) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.firstOrder = firstOrder;
        this.target = target;

        step = new Step(evaluator.structure);
        LocalModel model = subproblems.model;
        WorkingSetSolver workingSet = new WorkingSetSolver(model.program(), subproblems.system);
        leastSquares = new LeastSquaresPhase(evaluator, iterate, model, workingSet, subproblems.radius, step);
        elastic = new ElasticPhase(
                evaluator, iterate, model, subproblems.hessian, subproblems.solver, subproblems.radius, step);
    }

    @Override
    public void begin() {
        target.leaveForRestoration();
        step.solution.clear();
        leastSquares.begin();
        isElastic = false;
        mark();
    }

    private void mark() {
        violationAtMark = iterate.current().violation;
        iterationsSinceMark = 0;
    }

    @Override
    public Progress propose(Goal goal) {
        return firstOrder.isFeasible() ? Progress.handOver(Rule.RESTORED) : Progress.READY;
    }

    @Override
    public Progress attempt() {
        if (++iterationsSinceMark > PATIENCE) {
            boolean crawling = iterate.current().violation > CRAWL * violationAtMark;
            mark();
            if (crawling && evaluator.trace.uses(Rule.SLOW_RESTORATION)) {
                return Progress.STUCK;
            }
        }

        if (!isElastic) {
            Progress progress =
                    evaluator.trace.uses(Rule.LEAST_SQUARES_RESTORATION) ? leastSquares.advance() : Progress.STUCK;
            // The l1 phase would gather a violation that is thinly spread, and so tolerable, into a few rows.
            if (progress != Progress.STUCK || evaluator.violation.holdsNearly(iterate.current())) {
                return progress;
            }
            evaluator.trace.note(Rule.ELASTIC_RESTORATION);
            isElastic = true;

            elastic.begin();
        }
        return elastic.advance();
    }

    @Override
    public Progress next(Progress last) {
        if (!last.isAccepted()) {
            return Progress.READY;
        }
        if (!target.acceptsRestoredPoint()) {
            return firstOrder.isFeasible() ? Progress.restart(Rule.BLOCKED_BY_FILTER) : Progress.READY;
        }
        return Progress.handOver(Rule.RESTORED);
    }

    @Override
    public Step step() {
        return step;
    }

    @Override
    public boolean isRestoring() {
        return true;
    }
}
