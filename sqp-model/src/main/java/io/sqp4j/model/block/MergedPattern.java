package io.sqp4j.model.block;

import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.graph.SizeLimits;
import io.sqp4j.model.tape.Buckets;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;

/** The sorted pattern of a matrix that is the sum of listed entries, and the position of each of those in it. */
final class MergedPattern {
    final int[] positions;

    final int[] rowStart;
    final int[] columns;

    /** May keep the columns. The name is the matrix's, for a refusal. */
    MergedPattern(int[] entryRows, int[] entryColumns, int rowCount, int columnCount, String name) {
        positions = new int[entryRows.length];
        rowStart = new int[rowCount + 1];
        columns = keepsOrder(entryRows, entryColumns) ? entryColumns : merge(entryRows, entryColumns, columnCount);
        SizeLimits.checkDerivative(columns.length, name);
    }

    /** Takes the entries as they are if they are sorted and distinct, as those of linear rows are. */
    private boolean keepsOrder(int[] entryRows, int[] entryColumns) {
        long previous = -1;
        int row = 0;
        for (int k = 0; k < positions.length; k++) {
            long place = ((long) entryRows[k] << Integer.SIZE) | entryColumns[k];
            if (place <= previous) {
                return false;
            }
            previous = place;
            positions[k] = k;
            while (row < entryRows[k]) {
                rowStart[++row] = k;
            }
        }
        Arrays.fill(rowStart, row + 1, rowStart.length, positions.length);
        return true;
    }

    /** Merges by two counting sorts, and returns the columns. */
    private int[] merge(int[] entryRows, int[] entryColumns, int columnCount) {
        int rowCount = rowStart.length - 1;
        Buckets byColumn = new Buckets(entryColumns, columnCount);
        Buckets byRow = new Buckets(byColumn.arrange(entryRows), rowCount);
        int[] sorted = byRow.arrange(byColumn.members);
        IntList distinct = new IntList(0);
        for (int row = 0; row < rowCount; row++) {
            Checkpoint.reach(row);
            int previous = -1;
            for (int k = byRow.start[row]; k < byRow.start[row + 1]; k++) {
                if (entryColumns[sorted[k]] != previous) {
                    previous = entryColumns[sorted[k]];
                    distinct.add(previous);
                }
                positions[sorted[k]] = distinct.size() - 1;
            }
            rowStart[row + 1] = distinct.size();
        }
        return distinct.toArray();
    }
}
