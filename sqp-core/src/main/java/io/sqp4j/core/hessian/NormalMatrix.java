package io.sqp4j.core.hessian;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.EntryLayout;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.spi.support.SumOfSquares;
import io.sqp4j.spi.support.SumOfSquares.Weighting;
import java.util.Arrays;

/** JᵀWJ for the residuals of a fit, in working units and in the pattern of the problem's Hessian. */
public final class NormalMatrix {
    /** Neither flatness nor dependence changes over so short a relative distance. */
    public static final double NEAR = 1e-3;

    public final SymmetricMatrix matrix;
    final EntryLayout layout;
    private final Evaluator evaluator;
    private final SumOfSquares squares;

    /** The point of the last evaluation; NaN if there was none. */
    private final double[] point;

    public NormalMatrix(Evaluator evaluator, SumOfSquares squares) {
        this.evaluator = evaluator;
        this.squares = squares;
        point = new double[evaluator.structure.variableCount];
        layout = EntryLayout.ofHessian(evaluator.structure.problem.hessianPattern(), point.length);
        matrix = new SymmetricMatrix(layout.newMatrix());
        forget();
    }

    /** Evaluates the matrix, and returns whether it is defined. Entries that are not are left out. */
    public boolean evaluate(double[] x, Weighting weighting) {
        forget();
        SparseRows lower = matrix.lower;
        boolean isDefined = evaluator.callbacks.normalMatrix(squares, x, weighting, layout, lower);
        if (!isDefined) {
            Vectors.dropNonFinite(lower.values);
        }
        if (weighting == Weighting.REWEIGHTED) {
            Vectors.copy(x, point);
        }
        return isDefined;
    }

    /** Makes this the reweighted matrix of a point, or of one that differs by at most a fraction in each variable. */
    public void moveNear(double[] x, double fraction) {
        for (int j = 0; j < x.length; j++) {
            if (!(Math.abs(x[j] - point[j]) <= fraction * Math.abs(x[j]))) {
                evaluate(x, Weighting.REWEIGHTED);
                return;
            }
        }
    }

    /** Returns the part of an objective value that comes from the residuals. */
    public double sumIn(double objective) {
        return Math.abs(objective - evaluator.structure.sign * squares.constant() / evaluator.scaling.objective());
    }

    public void forget() {
        Arrays.fill(point, Double.NaN);
    }

    /** Converts to a new working scale. */
    public void rescale(Scaling change) {
        change.scalePoint(point);
        change.scaleHessian(matrix.lower, change.objective());
    }
}
