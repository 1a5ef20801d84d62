package io.sqp4j.core.realtime;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.spi.support.StageLayout;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The convex quadratic model of every node's cost. Squares have their Gauss-Newton curvature, and the dynamics and
 * constraints add none, so the model needs no multipliers.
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

    /** The length of a node's z, and of a row of its Hessian, which is padded for the Riccati recursion's blocks. */
    final int size;

    final int width;

    final double[] gradients;

    /** What is added to the diagonal of each node's Hessian for its controls, in their places in z. */
    final double[] damping;

    /** The Levenberg-Marquardt term on the diagonal of every node's Hessian. */
    final double[] proximal;

    /** How large the plan's cost is. Penalties and tolerances follow it, so that the cost's unit does not matter. */
    double magnitude;

    /** The least pivot of each control. It acts only where the cost all but ignores the control. */
    final double[] leastCurvature;

    /** The compliance at which moving each control through its range would cost as much as a stage does. */
    final double[] mostCompliance;

    private final Functions functions;
    private final StageLayout layout;
    private final @Nullable OtherTerms otherTerms;

    QuadraticCost(Functions functions) {
        this.functions = functions;
        layout = functions.layout;
        size = layout.states() + layout.controls();
        width = Riccati.padded(size);
        gradients = new double[(layout.horizon() + 1) * size];
        proximal = new double[size];
        damping = new double[gradients.length];
        leastCurvature = new double[layout.controls()];
        mostCompliance = new double[layout.controls()];
        otherTerms = functions.otherTerms == null ? null : new OtherTerms(functions.otherTerms, layout, width);
    }

    /** Builds the model from the functions' latest derivatives, and returns whether it is finite. */
    boolean update(double[] plan) {
        Arrays.fill(damping, 0);
        Arrays.fill(proximal, 0);
        Arrays.fill(gradients, 0);
        if (otherTerms != null && !otherTerms.write(plan, gradients)) {
            return false;
        }
        double sum = otherTerms == null ? 0 : Math.abs(functions.otherCost) + reachOfControls();
        for (int k = 0; k <= layout.horizon(); k++) {
            for (int row = layout.firstSquare(k), end = layout.firstEquation(k); row < end; row += 2) {
                sum += addSquare(k * size, row);
            }
        }
        magnitude = sum == 0 ? 1 : Math.max(sum, LEAST_MAGNITUDE);
        for (int c = 0; c < leastCurvature.length; c++) {
            int j = layout.states() + c;
            double range = functions.variableUpper[j] - functions.variableLower[j];
            double assumed = (range == 0 ? FIXED_RANGE : UNBOUNDED_RANGE) * Math.max(1, Math.abs(plan[j]));
            double length = range > 0 && range < HUGE_RANGE ? range : assumed;
            mostCompliance[c] = layout.horizon() * length * length / magnitude;
            leastCurvature[c] = LEAST_COST / mostCompliance[c];
        }
        return Double.isFinite(sum) && Vectors.firstNonFinite(gradients) < 0;
    }

    /**
     * Writes the lower triangle of a node's Hessian, by rows. It is formed when needed, since on a long horizon reading
     * it from memory would take longer. A square with a negative weight adds no curvature.
     */
    void writeHessian(int k, double[] matrix) {
        if (otherTerms == null) {
            Arrays.fill(matrix, 0);
        } else {
            System.arraycopy(otherTerms.hessians, k * matrix.length, matrix, 0, matrix.length);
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

    /** Adds a square's gradient, and returns its size. */
    private double addSquare(int first, int row) {
        double weighted = functions.rows[row + 1] * functions.rows[row];
        for (int e = functions.rowStart[row]; e < functions.rowStart[row + 1]; e++) {
            gradients[first + functions.columns[e]] += 2 * weighted * functions.jacobian[e];
        }
        return Math.abs(weighted * functions.rows[row]);
    }
}
