package io.sqp4j.core.kkt;

import io.sqp4j.core.linalg.matrix.SparseRows;

/** The lower triangle of [H Jᵀ; J D] by columns, and the place in it of each entry of H and J. */
final class KktPattern {
    final int variables;
    final int[] columnStart;
    final int[] rowIndex;
    final int[] hessianSlot;
    final int[] jacobianSlot;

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
        hessianSlot = place(hessianLower, 0, next);
        jacobianSlot = place(jacobian, variables, next);
        for (int j = variables; j < order; j++) {
            rowIndex[columnStart[j]] = j;
        }
    }

    private void count(int[] columns) {
        for (int j : columns) {
            columnStart[j + 1]++;
        }
    }

    private int[] place(SparseRows block, int firstRow, int[] next) {
        int[] slot = new int[block.column.length];
        for (int i = 0; i < block.rowCount; i++) {
            for (int k = block.rowStart[i]; k < block.rowStart[i + 1]; k++) {
                slot[k] = next[block.column[k]]++;
                rowIndex[slot[k]] = firstRow + i;
            }
        }
        return slot;
    }
}
