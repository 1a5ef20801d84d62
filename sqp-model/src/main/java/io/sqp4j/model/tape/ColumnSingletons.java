package io.sqp4j.model.tape;

import io.sqp4j.model.graph.IntList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * The free variables of a linear objective that one equality defines and no other row uses, as t in min t subject to t = f(x):
 * free column singletons (Andersen and Andersen, 1995). Taking one out can make another, so they come in that order.
 *
 * <p>Each enters every function linearly, so its row has a constant multiplier, and the objective that results has no more
 * curvature than the Lagrangian had. Other defined variables stay: they keep the Hessian sparse, and the rows less nonlinear.
 *
 * @param gradientSize the objective's largest coefficient
 */
@SuppressWarnings("ArrayRecordComponent") // They are never compared.
public record ColumnSingletons(Tape tape, int[] variables, int[] rows, double[] multipliers, double gradientSize)
        implements Serializable {
    /** Finds them in linear time. Returns null unless some row is nonlinear, since a step meets the others exactly anyway. */
    public static @Nullable ColumnSingletons of(Tape tape, BitSet isFree, BitSet isEquality) {
        int objective = tape.objectiveSlot();
        int count = tape.variableCount;
        double[] costs = null;
        IntList pending = new IntList(0);
        for (int e = tape.edgeStart[objective]; tape.degree[objective] == 1 && e < tape.edgeStart[objective + 1]; e++) {
            int slot = tape.operand[e];
            if (slot >= count && tape.degree[slot] > 0) {
                return null;
            }
            if (slot < count) {
                costs = costs == null ? new double[count] : costs;
                costs[slot] += tape.coefficient[e];
                if (isFree.get(slot)) {
                    pending.add(slot);
                }
            }
        }
        return costs == null || pending.size() == 0 ? null : eliminate(tape, costs, pending, isFree, isEquality);
    }

    private static @Nullable ColumnSingletons eliminate(
            Tape tape, double[] costs, IntList pending, BitSet isFree, BitSet isEquality) {
        int count = costs.length;
        double gradientSize = 0;
        for (double cost : costs) {
            gradientSize = Math.max(gradientSize, Math.abs(cost));
        }
        // A use inside an expression counts twice, and is never taken back. Where one use is left, the XOR is its row.
        int[] uses = new int[count];
        int[] rowsOf = new int[count];
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            int row = slot - tape.constraintSlot(0);
            for (int e = tape.edgeStart[slot]; slot != tape.objectiveSlot() && e < tape.edgeStart[slot + 1]; e++) {
                if (tape.operand[e] < count) {
                    uses[tape.operand[e]] += row < 0 ? 2 : 1;
                    rowsOf[tape.operand[e]] ^= Math.max(row, 0);
                }
            }
        }
        IntList variables = new IntList(0);
        IntList rows = new IntList(0);
        double[] multipliers = new double[tape.constraintCount];
        boolean pays = false;
        while (pending.size() > 0) {
            int variable = pending.pop();
            int row = rowsOf[variable];
            if (uses[variable] != 1 || costs[variable] == 0 || !isFree.get(variable) || !isEquality.get(row)) {
                continue;
            }
            double multiplier = costs[variable] / coefficient(tape, row, variable);
            if (!Double.isFinite(multiplier)) {
                continue;
            }
            multipliers[rows.size()] = multiplier;
            variables.add(variable);
            rows.add(row);
            pays |= tape.degreeOf(row) > 1;
            int slot = tape.constraintSlot(row);
            for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
                int other = tape.operand[e];
                if (other < count) {
                    costs[other] -= multiplier * tape.coefficient[e];
                    uses[other]--;
                    rowsOf[other] ^= row;
                    pending.add(other);
                }
            }
        }
        return pays
                ? new ColumnSingletons(
                        tape,
                        variables.toArray(),
                        rows.toArray(),
                        Arrays.copyOf(multipliers, rows.size()),
                        gradientSize)
                : null;
    }

    /**
     * Solves the rows for their variables, by back substitution. An entry that would not be finite is 0.
     *
     * @param residuals by row, what is left of each with these variables at 0
     */
    public void solve(double[] residuals, double[] x) {
        double[] solved = new double[tape.variableCount];
        for (int k = variables.length - 1; k >= 0; k--) {
            int slot = tape.constraintSlot(rows[k]);
            double residual = residuals[rows[k]];
            for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
                residual += tape.operand[e] < solved.length ? tape.coefficient[e] * solved[tape.operand[e]] : 0;
            }
            double value = -residual / coefficient(tape, rows[k], variables[k]);
            solved[variables[k]] = Double.isFinite(value) ? value + 0.0 : 0;
            x[variables[k]] = solved[variables[k]];
        }
    }

    private static double coefficient(Tape tape, int row, int variable) {
        int e = tape.edgeStart[tape.constraintSlot(row)];
        while (tape.operand[e] != variable) {
            e++;
        }
        return tape.coefficient[e];
    }
}
