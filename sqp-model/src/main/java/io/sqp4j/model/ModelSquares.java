package io.sqp4j.model;

import io.sqp4j.model.block.BlockResiduals;
import io.sqp4j.model.graph.DeclaredResiduals;
import io.sqp4j.model.smoothing.ActiveKinks;
import io.sqp4j.model.tape.Squares;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.spi.support.ResidualGradients;
import io.sqp4j.spi.support.SumOfSquares;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The least-squares structure of a {@link ModelProblem}. */
final class ModelSquares implements SumOfSquares, ResidualGradients {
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

    @Override
    public int linearize(double[] x, Rows rows) {
        return BlockResiduals.linearize(problem.model.program, inputs(x), rows);
    }

    @Override
    public boolean hasKinks() {
        return problem.model.kinkedTape != null;
    }

    @Override
    public boolean isInexact() {
        return problem.model.mayReadData;
    }

    /** A kink in the definition of a state is left out, as it would be inside a residual: it restricts no variable. */
    @Override
    public List<Gradient> kinks(double[] x, boolean[] isActive, Predicate<Gradient> isZero) {
        Tape tape = problem.model.kinkedTape;
        if (tape == null || isActive.length == 0) {
            return List.of();
        }
        ActiveKinks kinks = new ActiveKinks(tape, inputs(x));
        double[] lower = new double[isActive.length];
        double[] upper = new double[isActive.length];
        problem.constraintBounds(lower, upper);
        boolean[] restricts = new boolean[isActive.length];
        for (int i = 0; i < restricts.length; i++) {
            restricts[i] = isActive[i] && (lower[i] < upper[i] || !kinks.definesVariable(i));
        }
        return kinks.of(restricts, isZero);
    }

    private double[] inputs(double[] x) {
        double[] inputs = Arrays.copyOf(x, x.length + problem.parameterCount());
        System.arraycopy(problem.parameterValues(), 0, inputs, x.length, problem.parameterCount());
        return inputs;
    }
}
