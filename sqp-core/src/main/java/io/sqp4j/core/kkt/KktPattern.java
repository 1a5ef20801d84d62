package io.sqp4j.core.kkt;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;

/** The lower triangle of [H Jᵀ; J D] by columns, and the place in it of each entry of H and J. */
final class KktPattern {
    final int variables;
    final int[] columnStart;
    final int[] rowIndex;
    final Slots slots;

    /** The row of each entry of H or J in the whole matrix, and its place in a storage. */
    @SuppressWarnings("ArrayRecordComponent") // Entries are never compared.
    record Entries(int[] row, int[] slot) {
        Entries movedTo(int[] places) {
            return new Entries(row, select(places, slot));
        }

        /** One loop over the entries takes half the time of one for each short row. */
        void scatter(SparseRows block, double[] scale, double[] target) {
            double[] values = block.values;
            int[] column = block.column;
            for (int k = 0; k < values.length; k++) {
                target[slot[k]] = values[k] * scale[row[k]] * scale[column[k]];
            }
        }
    }

    /** The places of the entries of H and J, and of the rows' diagonals. Those of the variables are among H's. */
    @SuppressWarnings("ArrayRecordComponent") // Slots are never compared.
    record Slots(Entries ofHessian, Entries ofJacobian, int[] ofRows) {
        /** Returns the slots in a storage that has another place for each entry. */
        Slots movedTo(int[] places) {
            return new Slots(ofHessian.movedTo(places), ofJacobian.movedTo(places), select(places, ofRows));
        }

        /** Writes the matrix of {@link KktFactors#factor}. */
        void assemble(SparseRows hessianLower, SparseRows jacobian, double[] scale, double[] added, double[] values) {
            int variables = hessianLower.rowCount;
            ofHessian.scatter(hessianLower, scale, values);
            ofJacobian.scatter(jacobian, scale, values);
            for (int j = 0; j < variables; j++) {
                values[ofHessian.slot[hessianLower.rowStart[j + 1] - 1]] += scale[j] == 0 ? 1 : added[j];
            }
            for (int i = variables; i < scale.length; i++) {
                values[ofRows[i - variables]] = scale[i] == 0 ? -1 : added[i];
            }
        }
    }

    KktPattern(SparseRows hessianLower, SparseRows jacobian) {
        variables = hessianLower.rowCount;
        int order = variables + jacobian.rowCount;
        columnStart = new int[order + 1];
        count(hessianLower.column);
        count(jacobian.column);
        for (int j = 0; j < order; j++) {
            columnStart[j + 1] += columnStart[j] + (j < variables ? 0 : 1);
        }
        rowIndex = new int[columnStart[order]];
        int[] next = columnStart.clone();
        slots = new Slots(
                place(hessianLower, 0, next),
                place(jacobian, variables, next),
                Arrays.copyOfRange(columnStart, variables, order));
        for (int j = variables; j < order; j++) {
            rowIndex[columnStart[j]] = j;
        }
    }

    private void count(int[] columns) {
        for (int j : columns) {
            columnStart[j + 1]++;
        }
    }

    private Entries place(SparseRows block, int firstRow, int[] next) {
        int[] slot = new int[block.column.length];
        for (int i = 0; i < block.rowCount; i++) {
            Checkpoint.reach(i);
            for (int k = block.rowStart[i]; k < block.rowStart[i + 1]; k++) {
                slot[k] = next[block.column[k]]++;
                rowIndex[slot[k]] = firstRow + i;
            }
        }
        return new Entries(block.rowsOfEntries(firstRow), slot);
    }

    private static int[] select(int[] values, int[] indices) {
        int[] selected = new int[indices.length];
        for (int i = 0; i < indices.length; i++) {
            selected[i] = values[indices[i]];
        }
        return selected;
    }
}
