package io.sqp4j.core.fit.residual;

import io.sqp4j.Problem;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;

/** The bounds of a fit, and the distance over which each variable bends the residuals, in the user's units. */
final class DifferenceLengths {
    /** Near zero a variable's size is what changes the residuals by this fraction of their largest term. */
    private static final double LEAST_EFFECT = 1e-3;

    /** Trials of lengths say nothing of a point that is this far off, relatively. */
    private static final double FAR = 0.1;

    final double[] lower;
    final double[] upper;

    /** Corrections of the sizes, which {@link ResidualDifferences} finds by trial. */
    final double[] factors;

    private final Problem problem;

    /** The declared size, or that of the first point. */
    private final double[] first;

    private final double[] least;
    private final double[] tested;

    /** The change of each variable that has the effect of the residuals' largest term. */
    private final double[] natural;

    private boolean hasFirst;

    DifferenceLengths(Problem problem) {
        this.problem = problem;
        lower = new double[problem.variableCount()];
        upper = new double[lower.length];
        factors = new double[lower.length];
        first = new double[lower.length];
        natural = new double[lower.length];
        tested = new double[lower.length];
        least = new double[lower.length];
    }

    /** Reads the bounds and the declared sizes, and forgets all else. */
    void read() {
        Arrays.fill(lower, Double.NEGATIVE_INFINITY);
        Arrays.fill(upper, Double.POSITIVE_INFINITY);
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

    /** Learns from a Jacobian how short a difference may become before round-off spoils it. */
    void learn(double[] x, double[] residuals, SparseRows jacobian) {
        Arrays.fill(least, 0);
        for (int k = 0; k < jacobian.values.length; k++) {
            least[jacobian.column[k]] = Vectors.larger(least[jacobian.column[k]], Math.abs(jacobian.values[k]));
        }
        double largestTerm = Vectors.maxAbs(residuals);
        for (int j = 0; j < x.length; j++) {
            largestTerm = Vectors.larger(largestTerm, least[j] * Math.abs(x[j]));
        }
        for (int j = 0; j < x.length; j++) {
            double size = LEAST_EFFECT * largestTerm / least[j];
            natural[j] = size / LEAST_EFFECT;
            least[j] = size > 0 && size < first[j] ? size : first[j];
        }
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

    double size(int variable, double value) {
        return factors[variable] * Math.max(Math.abs(value), least[variable]);
    }

    /** Returns a size as a multiple of the change that would have the effect of the largest term. */
    double stretch(int variable, double value) {
        return size(variable, value) / natural[variable];
    }
}
