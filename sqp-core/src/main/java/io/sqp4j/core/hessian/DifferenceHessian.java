package io.sqp4j.core.hessian;

import io.sqp4j.Option;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.LagrangianGradient;
import io.sqp4j.core.problem.MissingDerivatives;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.differences.Differences;
import io.sqp4j.core.problem.differences.SymmetricDifferences;
import org.jspecify.annotations.Nullable;

/** Forward differences of the Lagrangian's gradient, one for each colour of a pattern. */
public final class DifferenceHessian implements HessianModel {

    private final SymmetricMatrix matrix;
    private final LagrangianGradient gradient;
    private final SymmetricDifferences differences;
    private final @Nullable MissingDerivatives missing;
    private final double[] base;

    /** Creates the model. Curvature outside the pattern is lumped onto the entries inside it. */
    public DifferenceHessian(Evaluator evaluator, SparseRows lower) {
        matrix = new SymmetricMatrix(lower);
        gradient = new LagrangianGradient(evaluator);

        differences = new SymmetricDifferences(lower, gradient, evaluator.bounds.lengths);
        missing = evaluator.missing;
        base = new double[lower.rowCount];
    }

    /** Returns how many gradients one evaluation takes. */
    public int groupCount() {
        return differences.groupCount();
    }

    @Override
    public Option.Hessian kind() {
        return Option.Hessian.DIFFERENCES;
    }

    @Override
    public SymmetricMatrix matrix() {
        return matrix;
    }

    @Override
    public boolean isExact() {
        return true;
    }

    @Override
    public void evaluate(Point point, double objectiveWeight, double[] multipliers) {
        gradient.setWeights(objectiveWeight, multipliers);
        if (missing == null) {
            gradient.combine(point, base);
        }
        // Differences of differences need the same formula at both ends, which the point's own may not be.
        boolean hasBase = missing == null || gradient.evaluate(point.x, base);
        double step = missing == null ? Differences.FORWARD_STEP : missing.hessianStep();
        if (!hasBase || !differences.estimate(point.x, base, step, matrix.lower.values)) {
            matrix.clear();
        }
    }
}
