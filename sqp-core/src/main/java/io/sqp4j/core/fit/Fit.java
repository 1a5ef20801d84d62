package io.sqp4j.core.fit;

import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.Problem;
import io.sqp4j.Problem.Shape;
import io.sqp4j.Result.Count;
import io.sqp4j.core.fit.residual.CallbackFit;
import io.sqp4j.core.hessian.NormalMatrix;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.spi.support.SumOfSquares;
import org.jspecify.annotations.Nullable;

/** The least-squares structure of a problem, from callbacks or from a model. */
public final class Fit {
    /** Up to this order a dense factor costs next to nothing, whatever the pattern. */
    private static final int ALWAYS_DENSE = 50;

    /** A step takes several dense factors. Beyond this order they are better left to the blocked back ends. */
    private static final int LARGEST_DENSE = 200;

    /** Sparse factors pay where less than this fraction of the triangle is filled. */
    private static final double LEAST_FILL = 0.25;

    /** The problem to solve, which has an objective and its derivatives. */
    public final Problem problem;

    public final SumOfSquares squares;
    private @Nullable NormalMatrix normal;

    private Fit(Problem problem, SumOfSquares squares) {
        this.problem = problem;
        this.squares = squares;
    }

    /** Returns null unless a problem has residuals, or its model has found the given sum of squares. */
    public static @Nullable Fit of(
            Problem problem, @Nullable SumOfSquares squares, double noise, Statistics statistics, Budget budget) {
        if (problem instanceof LeastSquaresProblem residuals) {
            CallbackFit adapted = new CallbackFit(residuals, noise, count -> {
                if (count == Count.OBJECTIVE_EVALUATIONS) {
                    budget.checkEvaluation(statistics.get(count));
                } else {
                    budget.check();
                }
                statistics.add(count);
            });
            adapted.limitCalls(() -> {
                budget.check();
                return budget.evaluationsLeft(statistics.get(Count.OBJECTIVE_EVALUATIONS));
            });
            return new Fit(adapted, adapted);
        }

        return squares == null ? null : new Fit(problem, squares);
    }

    /** Returns whether this is a fit to data. Under constraints, no more squares than variables are a cost, as in control. */
    public boolean isOfData() {
        return squares.isDeclared()
                || problem.constraintCount() == 0
                || squares.residualCount() > problem.variableCount();
    }

    /** Returns whether the residuals decide the steps. Linear ones make a quadratic objective, which needs nothing special. */
    public boolean isNonlinearFit() {
        return problem.objectiveShape() == Shape.NONLINEAR && isOfData();
    }

    /** Returns whether the residuals' own curvature has to come from differences. */
    public boolean hasCostlyHessian() {
        return problem instanceof CallbackFit;
    }

    /** Returns whether the normal matrix is best treated as dense. */
    public boolean isDense(Evaluator evaluator) {
        int order = evaluator.structure.variableCount;
        return order <= ALWAYS_DENSE
                || (order <= LARGEST_DENSE
                        && normal(evaluator).matrix.lower.values.length >= LEAST_FILL * order * order / 2);
    }

    /** Returns the normal matrix, which all parts of a solve share. It is made on first use. */
    public NormalMatrix normal(Evaluator evaluator) {
        if (normal == null) {
            normal = new NormalMatrix(evaluator, squares);
        }
        return normal;
    }

    /** Forgets all that came from earlier data. */
    public void forget() {
        if (problem instanceof CallbackFit callbacks) {
            callbacks.forget();
        }
        if (normal != null) {
            normal.forget();
        }
    }

    /** Reads the weights and the loss again, which a path that goes on has not done. */
    public void readData() {
        if (problem instanceof CallbackFit callbacks) {
            callbacks.readLoss();
        }
    }

    /** Converts to a new working scale. */
    public void rescale(Scaling change) {
        if (normal != null) {
            normal.rescale(change);
        }
    }

    /** Allows rough differences or ends that, and returns whether the derivatives must be computed again. */
    public boolean setRough(boolean rough) {
        return problem instanceof CallbackFit callbacks && callbacks.setRough(rough);
    }

    /** Returns whether noise limits the accuracy of the latest derivatives. */
    public boolean isNoisy() {
        return problem instanceof CallbackFit callbacks && callbacks.isNoisy();
    }
}
