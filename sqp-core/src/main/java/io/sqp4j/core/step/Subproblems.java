package io.sqp4j.core.step;

import io.sqp4j.core.hessian.HessianModel;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.qp.strategy.LargeQpSolver;
import io.sqp4j.core.qp.strategy.SmallQpSolver;
import io.sqp4j.core.run.Statistics;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What poses and solves a problem's subproblems, with what it has learned from earlier ones. It only reads the iterate. */
public final class Subproblems {
    public final HessianModel hessian;
    public final KktSystem system;
    public final LocalModel model;
    public final QpSolver solver;
    public final TrustRadius radius = new TrustRadius();

    /** The last step for the objective. Its working set is the next subproblem's first guess. */
    public final Step step;

    private final Iterate iterate;
    private @Nullable QpSolution estimate;

    public Subproblems(Evaluator evaluator, Iterate iterate, HessianModel hessian, KktSystem system, Step step) {
        this.iterate = iterate;
        this.hessian = hessian;
        this.system = system;
        this.step = step;
        model = new LocalModel(evaluator, iterate, hessian);
        Statistics statistics = evaluator.callbacks.statistics;
        solver = SmallQpSolver.suits(model.program())
                ? new SmallQpSolver(model.program(), system, statistics, evaluator.callbacks.budget)
                : new LargeQpSolver(model.program(), system, statistics);
    }

    /** Begins an attempt. A warm one keeps the working set and a learned Hessian. */
    public void begin(boolean isWarm) {
        if (!isWarm) {
            step.solution.clear();
        }
        model.forgetHessian();
        hessian.beginSolve(isWarm);
        forgetFactors();
    }

    /**
     * Returns the Lagrangian's own Hessian at the iterate, in place of one that was learned, wherever that can be had.
     *
     * @param afresh whether differences are to be taken again
     */
    public SymmetricMatrix trueCurvature(boolean afresh) {
        if (hessian.revealCurvature(true) || afresh) {
            model.forgetHessian();
        }
        if (afresh) {
            hessian.forgetDifferences();
        }
        return model.hessianOfLagrangian();
    }

    public void forgetFactors() {
        system.reset();
        solver.reset();
    }

    /** Forgets a Hessian that the iterates have shaped. */
    public void forgetLearnedCurvature() {
        if (!hessian.isExact()) {
            hessian.beginSolve(false);
            model.forgetHessian();
        }
    }

    /** Converts to a new working scale. */
    public void rescale(Scaling change) {
        model.rescale(change);
        change.scalePoint(step.solution.step);
        change.scaleMultipliers(step.solution.multipliers);
        solver.reset();
    }

    /**
     * Returns least-squares multipliers with the right signs, from first derivatives alone, in storage that is reused. A
     * step's own multipliers depend on the Hessian, which depends on the last multipliers; where constraints are degenerate
     * that loop can run away, or lag behind the point for ever.
     */
    public QpSolution estimateMultipliers() {
        if (estimate == null) {
            estimate = MemoryBudget.take(
                    "The estimate of the multipliers",
                    () -> new QpSolution(model.program().variables, model.program().rows));
        }
        estimate.copyFrom(step.solution);
        Arrays.fill(estimate.multipliers, 0);
        double curvature = Math.max(1, Vectors.maxAbs(iterate.current().gradient));
        if (!solver.solve(model.ofSteepestDescent(curvature), estimate).hasStep()) {
            Arrays.fill(estimate.multipliers, 0);
        }
        return estimate;
    }
}
