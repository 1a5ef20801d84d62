package io.sqp4j.model;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Loss;
import io.sqp4j.ResidualBlock;
import io.sqp4j.model.graph.CustomLoss;
import io.sqp4j.model.graph.Op;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Writes the terms of a fit's objective, in the forms that a tape is searched for. */
final class FitTerms {
    private FitTerms() {}

    /** Returns the loss of one residual. */
    static Expression of(Expression residual, Loss loss) {
        return switch (loss.kind()) {
            case HUBER -> residual.apply(Op.HUBER, loss.scale());
            case SOFT_L1 -> residual.apply(Op.SOFT_L1, loss.scale());
            case CAUCHY -> residual.apply(Op.CAUCHY, loss.scale());
            default -> ofSquares(residual.squared(), loss);
        };
    }

    /** Returns the loss of a sum of squares. Unlike one of its root, that is smooth at 0. */
    static Expression ofSquares(Expression sum, Loss loss) {
        return switch (loss.kind()) {
            case SQUARED -> sum;
            case HUBER -> sum.apply(Op.BLOCK_HUBER, loss.scale());
            case SOFT_L1 -> sum.apply(Op.BLOCK_SOFT_L1, loss.scale());
            case CAUCHY -> sum.apply(Op.BLOCK_CAUCHY, loss.scale());
            case TUKEY -> sum.apply(Op.BLOCK_TUKEY, loss.scale());
            case CUSTOM -> new Arguments(new Expression[] {sum}).call(new CustomLoss(loss));
        };
    }

    /** Returns the uncorrelated residuals Ur of a block, one for each direction that was measured. */
    static Expression[] whitened(ResidualBlock block, Expression[] residuals) {
        if (residuals.length != block.size()) {
            throw new InvalidProblemException("a residual block has the size " + block.size() + ", but is given "
                    + residuals.length + " residuals");
        }
        return IntStream.range(0, residuals.length)
                .filter(i -> block.root(i, i) != 0)
                .mapToObj(i -> {
                    double[] row = new double[residuals.length];
                    Arrays.setAll(row, j -> block.root(i, j));
                    return Functions.dot(row, residuals);
                })
                .toArray(Expression[]::new);
    }
}
