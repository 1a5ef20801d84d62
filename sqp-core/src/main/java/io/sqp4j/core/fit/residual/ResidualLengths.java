package io.sqp4j.core.fit.residual;

import io.sqp4j.Problem;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.differences.Differences;
import io.sqp4j.core.problem.differences.Lengths;
import java.util.Arrays;

/** The bounds of a fit, and the distance over which each variable bends the residuals, in the user's units. */
final class ResidualLengths extends Lengths {
    /** Near zero a variable's size is what changes the residuals by this fraction of their largest term. */
    private static final double LEAST_EFFECT = 1e-3;

    /** Verified lengths say nothing of a point that is this far off, relatively. */
    private static final double FAR = 0.1;

    /** Corrections of the sizes, which verified differences have found. */
    final double[] factors;

    /** The largest residual, or effect of a variable on one. */
    double largestTerm;

    private final Problem problem;

    /** The declared size, or that of the first point. */
    private final double[] first;

    private final double[] least;
    private final double[] earlier;
    private final double[] tested;
    private boolean hasFirst;

    ResidualLengths(Problem problem) {
        super(new double[problem.variableCount()], new double[problem.variableCount()]);
        this.problem = problem;
        factors = new double[lower.length];
        first = new double[lower.length];
        tested = new double[lower.length];
        least = new double[lower.length];
        earlier = new double[lower.length];
    }

    @Override
    public double of(int variable, double value) {
        return factors[variable] * Math.max(Math.abs(value), least[variable]);
    }

    /** Residuals share a unit, and variables do not. */
    @Override
    public double slope(double ofRow, double ofColumn) {
        return ofColumn;
    }

    /** Reads the bounds and the declared sizes, and forgets all else. */
    void read() {
        Bounds.open(lower, upper);
        problem.variableBounds(lower, upper);
        Arrays.fill(first, 0);
        problem.typicalVariableSizes(first);
        Arrays.fill(factors, 1);
        Arrays.fill(tested, Double.NaN);
        hasFirst = false;
    }

    /** Notes a point at which the Jacobian is about to be computed. */
    void meet(double[] x) {
        for (int j = 0; !hasFirst && j < x.length; j++) {
            first[j] = first[j] > 0 ? first[j] : x[j] != 0 ? Math.abs(x[j]) : 1;
            least[j] = first[j];
        }
        hasFirst = true;
    }

    /**
     * Learns from a Jacobian how short a difference may become before round-off spoils it. Returns whether some variable's length
     * was so much longer that the Jacobian's samples may have lain where the residuals are quite different.
     */
    boolean learn(double[] x, double[] residuals, SparseRows jacobian) {
        Vectors.copy(least, earlier);
        Arrays.fill(least, 0);
        for (int k = 0; k < jacobian.values.length; k++) {
            least[jacobian.column[k]] = Vectors.larger(least[jacobian.column[k]], Math.abs(jacobian.values[k]));
        }
        largestTerm = Vectors.maxAbs(residuals);
        for (int j = 0; j < x.length; j++) {
            largestTerm = Vectors.larger(largestTerm, least[j] * Math.abs(x[j]));
        }
        boolean wasTooLong = false;
        for (int j = 0; j < x.length; j++) {
            double size = LEAST_EFFECT * largestTerm / least[j];
            least[j] = size > 0 && size < first[j] ? size : first[j];
            wasTooLong |= Differences.CENTRAL_STEP * earlier[j] > Math.max(Math.abs(x[j]), least[j]);
        }
        return wasTooLong;
    }

    /** Returns whether a point is far from the last that this held for. A variable may have come alive, so stretching ends. */
    boolean leavesTestedPoint(double[] x) {
        boolean isFar = false;
        for (int j = 0; j < x.length; j++) {
            isFar |= !(Math.abs(x[j] - tested[j]) <= FAR * Math.max(Math.abs(x[j]), least[j]));
        }
        if (isFar) {
            Vectors.copy(x, tested);
            Arrays.setAll(factors, j -> Math.min(1, factors[j]));
        }
        return isFar;
    }
}
