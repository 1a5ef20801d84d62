package io.sqp4j.core.linalg.matrix;

import io.sqp4j.spi.support.Checkpoint;

/** The entries of a {@link SparseRows} pattern, listed by columns with ascending rows. */
public final class Transpose {
    /** Column j has the places from {@code start[j]} up to {@code start[j + 1]}. */
    public final int[] start;

    public final int[] row;

    /** The index of each place's entry in the matrix's values. */
    public final int[] entry;

    public Transpose(SparseRows pattern) {
        start = new int[pattern.columnCount + 1];
        for (int column : pattern.column) {
            start[column + 1]++;
        }
        Vectors.accumulate(start);
        row = new int[pattern.column.length];
        entry = new int[row.length];
        int[] next = start.clone();
        for (int i = 0; i < pattern.rowCount; i++) {
            Checkpoint.reach(i);
            for (int k = pattern.rowStart[i]; k < pattern.rowStart[i + 1]; k++) {
                int place = next[pattern.column[k]]++;
                row[place] = i;
                entry[place] = k;
            }
        }
    }
}
