package io.sqp4j.core.kkt;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;

/** The residual of a solution in a {@link KktSystem}'s own matrix, which has neither regularisation nor raised pivots. */
final class KktResidual {
    final double[] values;

    private final SymmetricMatrix hessian;
    private final double[] diagonal;
    private final double[] scale;
    private final int variables;
    private double backwardError;

    KktResidual(SymmetricMatrix hessian, double[] diagonal, double[] scale) {
        this.hessian = hessian;
        this.diagonal = diagonal;
        this.scale = scale;
        variables = hessian.order();
        values = new double[diagonal.length];
    }

    /** Computes the residual, and returns its equilibrated size relative to that of the right-hand side. */
    double measure(SparseRows jacobian, double shift, double[] target, double[] solution) {
        hessian.multiply(solution, values);
        jacobian.addTransposed(1, solution, variables, values);
        jacobian.multiply(solution, values, variables);
        double error = 0;
        double size = 0;
        double sum = 0;
        double solutionSize = 0;
        for (int i = 0; i < scale.length; i++) {
            if (scale[i] == 0) {
                values[i] = 0;
                continue;
            }
            double own = i < variables ? diagonal[i] + shift : -diagonal[i];
            values[i] = target[i] - values[i] - own * solution[i];
            sum += values[i];
            solutionSize = Vectors.larger(solutionSize, Math.abs(solution[i]) / scale[i]);
            error = Vectors.larger(error, Math.abs(values[i]) * scale[i]);
            size = Vectors.larger(size, Math.abs(target[i]) * scale[i]);
        }
        backwardError = Double.isFinite(sum) ? error / (solutionSize + size) : 1;
        if (!Double.isFinite(sum)) {
            Arrays.fill(values, 0);
            return Double.POSITIVE_INFINITY;
        }
        return error == 0 ? 0 : error / size;
    }

    /** Returns the last residual's size relative to that of the solution and the right-hand side together. */
    double backwardError() {
        return backwardError;
    }
}
