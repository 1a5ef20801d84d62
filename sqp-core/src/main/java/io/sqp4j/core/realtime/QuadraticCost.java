package io.sqp4j.core.realtime;

import io.sqp4j.EvaluationException;
import io.sqp4j.Problem;
import io.sqp4j.Sparsity;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.spi.support.StageLayout;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The convex quadratic model of every node's cost. Squares have their Gauss-Newton curvature, and the dynamics and
 * constraints add none, so the model needs no multipliers.
 *
 * <p>The terms that are not squares have their own Hessian, made convex at each node where it is not.
 */
final class QuadraticCost {
    /** A cost that has decayed below this is taken to be this large, so that no quotient overflows. */
    private static final double LEAST_MAGNITUDE = 1e-100;

    /** The least that moving a control through its range is taken to cost, as a fraction of a stage's cost. */
    private static final double LEAST_COST = 1e-4;

    /** The range of a control without bounds, over its size. Too small a guess would damp a well-posed problem. */
    private static final double UNBOUNDED_RANGE = 1e4;

    /** The same for a control whose bounds are equal, which must add nothing to the states' compliance. */
    private static final double FIXED_RANGE = 1e-12;

    /** Bounds that are further apart stand for none. */
    private static final double HUGE_RANGE = 1e15;

    /** The relative rise of the diagonal that lets a singular but convex Hessian pass the test despite rounding. */
    private static final double ROUNDING = 1e-10;

    private static final double[] NO_CONSTRAINTS = {};

    /** The length of a node's z, and of a row of its Hessian, which is padded for the Riccati recursion's blocks. */
    final int size;

    final int width;

    final double[] gradients;

    /** What is added to the diagonal of each node's Hessian for its controls and free states, in their places in z. */
    final double[] damping;

    /** The Levenberg-Marquardt term on the diagonal of every node's Hessian. */
    final double[] proximal;

    /** How large the plan's cost is. Penalties and tolerances follow it, so that the cost's unit does not matter. */
    double magnitude;

    /** The least pivot of each control and free state, by its place in z. It acts only where the cost all but ignores it. */
    final double[] leastCurvature;

    /** The compliance at which moving each control through its range would cost as much as a stage does. */
    final double[] mostCompliance;

    /** The range of each control and free state, which is assumed for one that lacks a bound. */
    final double[] ranges;

    private final Functions functions;
    private final StageLayout layout;

    /** The lower triangle of each node's Hessian of the other terms, by rows. Without such terms, this and what follows are empty. */
    private final double[] otherHessians;

    private final double[] otherGradient;

    /** The entries of their Hessian, and their places among the nodes' Hessians. */
    private final double[] entries;

    private final int[] places;
    private final double[] work;

    QuadraticCost(Functions functions) {
        this.functions = functions;
        layout = functions.layout;
        size = layout.states() + layout.controls();
        width = Riccati.padded(size);
        gradients = new double[(layout.horizon() + 1) * size];
        proximal = new double[size];
        damping = new double[gradients.length];
        leastCurvature = new double[size];
        mostCompliance = new double[size];
        ranges = new double[size];
        Problem other = functions.otherTerms;
        otherGradient = new double[other == null ? 0 : other.variableCount()];
        work = new double[other == null ? 0 : size * width];
        otherHessians = new double[Math.multiplyExact(layout.horizon() + 1, work.length)];
        places = other == null ? new int[0] : placesOf(Objects.requireNonNull(other.hessianPattern()));
        entries = new double[places.length];
    }

    /** Builds the model from the functions' latest derivatives, and returns whether it is finite. */
    boolean update(double[] plan) {
        Arrays.fill(damping, 0);
        Arrays.fill(proximal, 0);
        Arrays.fill(gradients, 0);
        if (functions.otherTerms != null && !writeOtherTerms(functions.otherTerms, plan)) {
            return false;
        }
        double sum = functions.otherTerms == null ? 0 : Math.abs(functions.otherCost) + reachOfControls();
        for (int k = 0; k <= layout.horizon(); k++) {
            for (int row = layout.firstSquare(k), end = layout.firstEquation(k); row < end; row += 2) {
                sum += addSquare(k * size, row);
            }
        }
        magnitude = sum == 0 ? 1 : Math.max(sum, LEAST_MAGNITUDE);
        for (int j = layout.measured(); j < size; j++) {
            double range = functions.variableUpper[j] - functions.variableLower[j];
            ranges[j] = range > 0 && range < HUGE_RANGE ? range : assumedRange(j, plan[j], range == 0);
            mostCompliance[j] = layout.horizon() * ranges[j] * ranges[j] / magnitude;
            if (j < layout.states()) {
                // A linear price, as on a final time, has no curvature, but says how far a move would undo the whole
                // cost.
                double price = priceOfState(j);
                mostCompliance[j] = Math.min(mostCompliance[j], magnitude / (price * price));
            }
            leastCurvature[j] = LEAST_COST / mostCompliance[j];
        }
        return Double.isFinite(sum) && Vectors.firstNonFinite(gradients) < 0;
    }

    /**
     * Writes the lower triangle of a node's Hessian, by rows. It is formed when needed, since on a long horizon reading
     * it from memory would take longer. A square with a negative weight adds no curvature.
     */
    void writeHessian(int k, double[] matrix) {
        if (functions.otherTerms == null) {
            Arrays.fill(matrix, 0);
        } else {
            System.arraycopy(otherHessians, k * matrix.length, matrix, 0, matrix.length);
        }
        int[] columns = functions.columns;
        double[] jacobian = functions.jacobian;
        for (int row = layout.firstSquare(k), end = layout.firstEquation(k); row < end; row += 2) {
            double weight = functions.rows[row + 1];
            int start = functions.rowStart[row];
            for (int e = start; weight > 0 && e < functions.rowStart[row + 1]; e++) {
                double scaled = 2 * weight * jacobian[e];
                matrix[columns[e] * width + columns[e]] += scaled * jacobian[e];
                for (int f = start; f < e; f++) {
                    matrix[columns[e] * width + columns[f]] += scaled * jacobian[f];
                }
            }
        }
        for (int j = 0; j < size; j++) {
            matrix[j * width + j] += damping[k * size + j] + proximal[j];
        }
    }

    /** Where the cost prices a variable itself, the move that costs as much as a stage is a size that needs no units. */
    private double assumedRange(int j, double value, boolean isFixed) {
        double typical = Math.max(1, Math.abs(value));
        if (isFixed) {
            return FIXED_RANGE * typical;
        }
        double curvature = ownCurvature(j);
        double natural = curvature > Double.MIN_NORMAL ? Math.sqrt(magnitude / layout.horizon() / curvature) : 0;
        return UNBOUNDED_RANGE * Math.max(Math.max(typical, functions.sizes[j]), natural);
    }

    /** Returns the largest diagonal entry that any stage's Hessian has for a variable. */
    private double ownCurvature(int j) {
        double largest = 0;
        for (int k = 0; k < layout.horizon(); k++) {
            double sum = functions.otherTerms == null ? 0 : otherHessians[(k * size + j) * width + j];
            for (int row = layout.firstSquare(k), end = layout.firstEquation(k); row < end; row += 2) {
                for (int e = functions.rowStart[row]; e < functions.rowStart[row + 1]; e++) {
                    if (functions.columns[e] == j) {
                        sum += 2 * Math.max(0, functions.rows[row + 1]) * functions.jacobian[e] * functions.jacobian[e];
                    }
                }
            }
            largest = Math.max(largest, sum);
        }
        return largest;
    }

    /** Returns what the bounded controls can change in terms that may cancel, as buying and selling do. */
    private double reachOfControls() {
        double sum = 0;
        for (int j = layout.states(); j < size; j++) {
            double range = functions.variableUpper[j] - functions.variableLower[j];
            for (int k = 0; range < HUGE_RANGE && k < layout.horizon(); k++) {
                sum += Math.abs(gradients[k * size + j]) * range;
            }
        }
        return sum;
    }

    /** Returns the slope of the other terms by a state that moves alike at all nodes. */
    private double priceOfState(int state) {
        double sum = 0;
        for (int j = state; j < otherGradient.length; j += layout.firstVariable(1)) {
            sum += otherGradient[j];
        }
        return sum;
    }

    /** Adds a square's gradient, and returns its size. */
    private double addSquare(int first, int row) {
        double weighted = functions.rows[row + 1] * functions.rows[row];
        for (int e = functions.rowStart[row]; e < functions.rowStart[row + 1]; e++) {
            gradients[first + functions.columns[e]] += 2 * weighted * functions.jacobian[e];
        }
        return Math.abs(weighted * functions.rows[row]);
    }

    /** Writes the nodes' gradients, computes their Hessians, and returns whether those are finite. */
    private boolean writeOtherTerms(Problem problem, double[] plan) {
        try {
            problem.gradient(plan, otherGradient);
            if (entries.length > 0) {
                problem.hessian(plan, 1, NO_CONSTRAINTS, entries);
            }
        } catch (EvaluationException undefined) {
            return false;
        }
        for (int k = 0; k <= layout.horizon(); k++) {
            int count = k < layout.horizon() ? size : layout.states();
            System.arraycopy(otherGradient, layout.firstVariable(k), gradients, k * size, count);
        }
        Arrays.fill(otherHessians, 0);
        for (int e = 0; e < entries.length; e++) {
            otherHessians[places[e]] = entries[e];
        }
        for (int k = 0; entries.length > 0 && k <= layout.horizon(); k++) {
            if (!isConvex(k * size * width)) {
                makeDominant(k * size * width);
            }
        }
        return Vectors.firstNonFinite(entries) < 0;
    }

    /** Tries an LDLᵀ factorisation. A zero pivot passes only with nothing beside it. */
    private boolean isConvex(int first) {
        System.arraycopy(otherHessians, first, work, 0, work.length);
        for (int c = size - 1; c >= 0; c--) {
            double pivot = work[c * width + c] + ROUNDING * Math.abs(otherHessians[first + c * width + c]);
            if (pivot < 0) {
                return false;
            }
            for (int i = 0; i < c; i++) {
                double entry = work[c * width + i];
                if (entry != 0 && pivot == 0) {
                    return false;
                }
                for (int j = 0; entry != 0 && j <= i; j++) {
                    work[i * width + j] -= entry / pivot * work[c * width + j];
                }
            }
        }
        return true;
    }

    /** A diagonally dominant matrix is convex. Negative curvature is mirrored, which keeps the step's natural length. */
    private void makeDominant(int first) {
        for (int i = 0; i < size; i++) {
            double beside = 0;
            for (int j = 0; j < size; j++) {
                beside += j == i ? 0 : Math.abs(otherHessians[first + Math.max(i, j) * width + Math.min(i, j)]);
            }
            int diagonal = first + i * width + i;
            otherHessians[diagonal] = Math.max(Math.abs(otherHessians[diagonal]), beside);
        }
    }

    private int[] placesOf(Sparsity pattern) {
        int stride = layout.firstVariable(1);
        return IntStream.range(0, pattern.size())
                .map(e ->
                        (pattern.row(e) / stride * size + pattern.row(e) % stride) * width + pattern.column(e) % stride)
                .toArray();
    }
}
