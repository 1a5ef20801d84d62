package io.sqp4j.model;

import io.sqp4j.model.graph.DeclaredResiduals;
import io.sqp4j.model.tape.Squares;
import io.sqp4j.spi.support.SumOfSquares;
import org.jspecify.annotations.Nullable;

/** The least-squares structure of a {@link ModelProblem}. */
final class ModelSquares implements SumOfSquares {
    private final ModelProblem problem;
    private final Squares squares;
    private final @Nullable DeclaredResiduals declared;
    private double[] noConstraints = {};

    ModelSquares(ModelProblem problem, Squares squares) {
        this.problem = problem;
        this.squares = squares;
        declared = problem.model.declaredResiduals;
    }

    @Override
    public int residualCount() {
        return declared == null ? squares.count() : declared.count(problem.parameters::value);
    }

    @Override
    public boolean isDeclared() {
        return declared != null;
    }

    @Override
    public boolean isRobust() {
        return squares.isRobust();
    }

    /** In a declared fit, a number comes from residuals that no variable affects, and belongs to the sum. */
    @Override
    public double constant() {
        return declared == null ? squares.constant() : 0;
    }

    @Override
    public void normalMatrix(double[] x, Weighting weighting, double[] values) {
        problem.ownership.enter();
        try {
            if (noConstraints.length < problem.constraintCount()) {
                noConstraints = new double[problem.constraintCount()];
            }
            problem.moveTo(x);
            problem.evaluator.normalMatrix(weighting, 1, noConstraints, values);
        } finally {
            problem.ownership.leave();
        }
    }
}
