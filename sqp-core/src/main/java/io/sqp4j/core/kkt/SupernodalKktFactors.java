package io.sqp4j.core.kkt;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.ordering.EliminationTree;
import io.sqp4j.core.linalg.supernodal.SupernodalLdl;
import io.sqp4j.core.run.Budget;
import java.util.Arrays;

/** Writes the matrix straight into the storage of a {@link SupernodalLdl}, whose factors are those of a nearby matrix. */
final class SupernodalKktFactors {
    private final SupernodalLdl ldl;
    private final int[] hessianSlot;
    private final int[] jacobianSlot;
    /** The places of the rows' diagonals. Those of the variables are among H's. */
    private final int[] rowSlot;

    SupernodalKktFactors(KktPattern pattern, EliminationTree order, int threads, Budget budget) {
        int[] slots = new int[pattern.rowIndex.length];
        ldl = new SupernodalLdl(
                order, pattern.variables, pattern.columnStart, pattern.rowIndex, slots, threads, budget);
        hessianSlot = select(slots, pattern.hessianSlot);
        jacobianSlot = select(slots, pattern.jacobianSlot);
        rowSlot = Arrays.copyOfRange(slots, pattern.columnStart[pattern.variables], slots.length);
    }

    /** Does what {@link KktFactors#factor} says, except that no pivot is ever zero. */
    int factor(SparseRows hessianLower, SparseRows jacobian, double[] scale, double[] added, double leastPivot) {
        int variables = hessianLower.rowCount;
        double[] values = ldl.values;
        ldl.clear();
        hessianLower.scatterScaled(scale, 0, hessianSlot, values);
        jacobian.scatterScaled(scale, variables, jacobianSlot, values);
        for (int j = 0; j < variables; j++) {
            values[hessianSlot[hessianLower.rowStart[j + 1] - 1]] += scale[j] == 0 ? 1 : added[j];
        }
        for (int i = variables; i < scale.length; i++) {
            values[rowSlot[i - variables]] = scale[i] == 0 ? -1 : added[i];
        }
        return Math.min(1, ldl.factor(leastPivot) - jacobian.rowCount);
    }

    void solve(double[] rightHandSide) {
        ldl.solve(rightHandSide);
    }

    private static int[] select(int[] values, int[] indices) {
        int[] selected = new int[indices.length];
        for (int i = 0; i < indices.length; i++) {
            selected[i] = values[indices[i]];
        }
        return selected;
    }
}
