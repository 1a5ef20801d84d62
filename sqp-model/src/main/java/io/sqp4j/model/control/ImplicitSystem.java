package io.sqp4j.model.control;

import io.sqp4j.EvaluationException;
import io.sqp4j.Sparsity;
import io.sqp4j.model.ModelProblem;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import java.util.function.IntPredicate;

/**
 * A small model whose first variables are inputs, and whose first rows determine the others: row i belongs to unknown i. It
 * is solved block by block, with bounded work and no allocation. The unknowns of a block without a solution are NaN, and so
 * is just what depends on them.
 *
 * <p>Where Newton's method fails, as it does when a reaction ignites within a stage, pseudo-transient continuation (Kelley
 * and Keyes 1998) lets each state flow along its own residual. That passes the folds at which a damped Newton step stalls.
 */
final class ImplicitSystem {
    private static final int MOST_ITERATIONS = 200;

    /** The last correction, relative to an unknown. What is left after it is rounding. */
    private static final double ACCURACY = 1e-10;

    /** The error of a residual, relative to its terms. */
    private static final double ROUNDING = 1e-14;

    /** The most that the error of the linearisation may change a step. Newton's method converges below 1. */
    private static final double MOST_CONTRACTION = 0.5;

    /** The diagonal of a collocation matrix is of order 1, so much less damping is as good as none. */
    private static final double LEAST_DAMPING = 0.25;

    final double[] point;
    final double[] rows;

    private final ModelProblem problem;
    private final int inputs;
    private final double[] parameters;
    private final int[] rowStart;
    private final int[] columns;
    private final double[] jacobian;
    private final int[][] blocks;
    private final boolean[] flows;

    /** The block of each unknown, and its position there. */
    private final int[] blockOf;

    private final int[] position;

    /** Each unknown's derivative by each input. */
    private final double[][] slopes;

    private final double[][] matrix;
    private final int[] pivots;
    private final double[] base;
    private final double[] residual;
    private final double[] step;
    private final double[] error;

    /** Takes which unknowns are states, whose residuals are rates of change. */
    ImplicitSystem(ModelProblem problem, int inputs, IntPredicate isState) {
        this.problem = problem;
        this.inputs = inputs;
        point = new double[problem.variableCount()];
        rows = new double[problem.constraintCount()];
        parameters = new double[problem.parameterCount()];
        Arrays.fill(parameters, Double.NaN);
        int unknowns = point.length - inputs;
        Sparsity pattern = Objects.requireNonNull(problem.jacobianPattern());
        rowStart = new int[rows.length + 1];
        columns = new int[pattern.size()];
        jacobian = new double[columns.length];
        BitSet[] incidence = new BitSet[unknowns];
        Arrays.setAll(incidence, i -> new BitSet());
        for (int e = 0; e < columns.length; e++) {
            columns[e] = pattern.column(e);
            rowStart[pattern.row(e) + 1]++;
            if (pattern.row(e) < unknowns && columns[e] >= inputs) {
                incidence[pattern.row(e)].set(columns[e] - inputs);
            }
        }
        for (int row = 0; row < rows.length; row++) {
            rowStart[row + 1] += rowStart[row];
        }
        blocks = Incidence.blocks(incidence).toArray(int[][]::new);
        flows = new boolean[unknowns];
        blockOf = new int[unknowns];
        position = new int[unknowns];
        int largest = 0;
        for (int b = 0; b < blocks.length; b++) {
            largest = Math.max(largest, blocks[b].length);
            for (int i = 0; i < blocks[b].length; i++) {
                blockOf[blocks[b][i]] = b;
                position[blocks[b][i]] = i;
                flows[blocks[b][i]] = isState.test(blocks[b][i]);
            }
        }
        slopes = new double[unknowns][inputs];
        matrix = new double[largest][largest];
        pivots = new int[largest];
        base = new double[largest];
        residual = new double[largest];
        step = new double[largest];
        error = new double[largest];
    }

    void setParameter(int index, double value) {
        if (parameters[index] != value) {
            parameters[index] = value;
            problem.setParameter(index, value);
        }
    }

    /** Solves for the unknowns from their present values, computes the rows there, and returns whether all were found. */
    boolean solve() {
        boolean isSolved = true;
        evaluate();
        for (int[] block : blocks) {
            if (!solve(block)) {
                isSolved = false;
                for (int unknown : block) {
                    point[inputs + unknown] = Double.NaN;
                }
            }
            evaluate();
        }
        return isSolved;
    }

    /** Computes the derivatives at a solution, by the implicit function theorem. */
    void differentiate() {
        computeJacobian();
        for (int[] block : blocks) {
            factor(block, 0);
            for (int input = 0; input < inputs; input++) {
                for (int unknown : block) {
                    slopes[unknown][input] = 0;
                }
                for (int i = 0; i < block.length; i++) {
                    step[i] = -slopeOfRow(block[i], input);
                }
                substitute(block.length, step);
                for (int i = 0; i < block.length; i++) {
                    slopes[block[i]][input] = step[i];
                }
            }
        }
    }

    double slopeOfUnknown(int unknown, int input) {
        return slopes[unknown][input];
    }

    /** Returns a row's derivative by an input, with the unknowns following. */
    double slopeOfRow(int row, int input) {
        double sum = 0;
        for (int e = rowStart[row]; e < rowStart[row + 1]; e++) {
            if (columns[e] >= inputs) {
                sum += jacobian[e] * slopes[columns[e] - inputs][input];
            } else if (columns[e] == input) {
                sum += jacobian[e];
            }
        }
        return sum;
    }

    private boolean solve(int[] block) {
        double damping = 0;
        boolean hasMoved = true;
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            if (hasMoved && !linearize(block)) {
                return false;
            }
            factor(block, damping);
            for (int i = 0; i < block.length; i++) {
                step[i] = -residual[i];
            }
            substitute(block.length, step);
            hasMoved = damping == 0 || followsFlow(block);
            if (hasMoved) {
                findError(block, damping);
                double contraction = norm(block.length, error) / norm(block.length, step);
                if (damping == 0 && isAccurate(block, contraction)) {
                    return true;
                }
                hasMoved = contraction <= MOST_CONTRACTION;
                if (!hasMoved && isLostInRounding(block)) {
                    return true;
                }
            }
            damping = hasMoved ? (damping > LEAST_DAMPING ? damping / 2 : 0) : Math.max(1, 3 * damping);
        }
        return false;
    }

    /** Takes the point that was last evaluated as the base of the next steps, and returns whether it is defined. */
    private boolean linearize(int[] block) {
        for (int i = 0; i < block.length; i++) {
            base[i] = point[inputs + block[i]];
            residual[i] = rows[block[i]];

            if (!Double.isFinite(residual[i])) {
                return false;
            }
        }
        computeJacobian();
        return true;
    }

    /** With less damping than an unstable mode has growth, the step runs against the flow and back into the fold. */
    private boolean followsFlow(int[] block) {
        double sum = 0;
        for (int i = 0; i < block.length; i++) {
            double size = 1 + Math.abs(base[i]);
            sum += flows[block[i]] ? step[i] * residual[i] / (size * size) : 0;
        }
        return sum >= 0;
    }

    /** Moves to the end of the step, and finds the correction for what the linearisation has missed there. */
    private void findError(int[] block, double damping) {
        for (int i = 0; i < block.length; i++) {
            point[inputs + block[i]] = base[i] + step[i];
        }
        evaluate();
        for (int i = 0; i < block.length; i++) {
            double predicted = damping * (flows[block[i]] ? step[i] : residual[i] / (1 + damping));
            error[i] = predicted - rows[block[i]];
        }
        substitute(block.length, error);
    }

    /** Takes the last correction if it is tiny. An unknown near 0 never has one that is tiny beside it, but stops gaining. */
    private boolean isAccurate(int[] block, double contraction) {
        boolean isRounding =
                contraction > MOST_CONTRACTION && norm(block.length, step) + norm(block.length, error) <= ACCURACY;
        for (int i = 0; !isRounding && i < block.length; i++) {
            if (!(Math.abs(error[i]) <= ACCURACY * (Math.abs(base[i]) + Math.abs(step[i])))) {
                return false;
            }
        }
        for (int i = 0; i < block.length; i++) {
            point[inputs + block[i]] += error[i];
        }
        return true;
    }

    /**
     * Goes back to the base if its residuals are no more than the rounding of their terms, which no step can improve on. That
     * comes before any accuracy of its own for a small difference of large inputs, such as a gauge pressure.
     */
    private boolean isLostInRounding(int[] block) {
        for (int i = 0; i < block.length; i++) {
            point[inputs + block[i]] = base[i];
        }
        for (int i = 0; i < block.length; i++) {
            double terms = 0;
            for (int e = rowStart[block[i]]; e < rowStart[block[i] + 1]; e++) {
                terms += Math.abs(jacobian[e] * point[columns[e]]);
            }
            if (!(Double.isFinite(terms) && Math.abs(residual[i]) <= ROUNDING * terms)) {
                return false;
            }
        }
        return true;
    }

    private double norm(int count, double[] vector) {
        double sum = 0;
        for (int i = 0; i < count; i++) {
            double relative = vector[i] / (1 + Math.abs(base[i]));
            sum += relative * relative;
        }
        return Math.sqrt(sum);
    }

    /** Damping is an implicit Euler step in pseudo-time for a state, and shortens Newton's step for any other unknown. */
    private void factor(int[] block, double damping) {
        int count = block.length;
        for (int i = 0; i < count; i++) {
            int row = block[i];
            Arrays.fill(matrix[i], 0, count, 0);
            for (int e = rowStart[row]; e < rowStart[row + 1]; e++) {
                int unknown = columns[e] - inputs;
                if (unknown >= 0 && blockOf[unknown] == blockOf[row]) {
                    matrix[i][position[unknown]] = flows[row] ? jacobian[e] : jacobian[e] * (1 + damping);
                }
            }
            matrix[i][i] -= flows[row] ? damping : 0;
        }
        for (int c = 0; c < count; c++) {
            pivots[c] = c;
            for (int i = c + 1; i < count; i++) {
                pivots[c] = Math.abs(matrix[i][c]) > Math.abs(matrix[pivots[c]][c]) ? i : pivots[c];
            }
            double[] pivotRow = matrix[pivots[c]];
            matrix[pivots[c]] = matrix[c];
            matrix[c] = pivotRow;
            for (int i = c + 1; i < count; i++) {
                double[] row = matrix[i];
                row[c] /= pivotRow[c];
                for (int j = c + 1; row[c] != 0 && j < count; j++) {
                    row[j] -= row[c] * pivotRow[j];
                }
            }
        }
    }

    /** Solves with the factors in place. A singular matrix leaves values that are not finite, unless the right side is 0. */
    private void substitute(int count, double[] vector) {
        for (int i = 0; i < count; i++) {
            double sum = vector[pivots[i]];
            vector[pivots[i]] = vector[i];
            for (int j = 0; j < i; j++) {
                sum -= matrix[i][j] * vector[j];
            }
            vector[i] = sum;
        }
        for (int i = count - 1; i >= 0; i--) {
            double sum = vector[i];
            for (int j = i + 1; j < count; j++) {
                sum -= matrix[i][j] * vector[j];
            }
            vector[i] = sum == 0 ? 0 : sum / matrix[i][i];
        }
    }

    private void evaluate() {
        try {
            problem.constraints(point, rows);
        } catch (EvaluationException undefined) {
            Arrays.fill(rows, Double.NaN);
        }
    }

    private void computeJacobian() {
        try {
            problem.jacobian(point, jacobian);
        } catch (EvaluationException undefined) {
            Arrays.fill(jacobian, Double.NaN);
        }
    }
}
