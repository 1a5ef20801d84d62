package io.sqp4j.model.block;

import io.sqp4j.model.graph.Checkpoint;
import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.graph.SizeLimits;
import io.sqp4j.model.tape.Buckets;

/** The sorted pattern of a matrix that is the sum of listed entries, and the position of each of those in it. */
final class MergedPattern {
    final int[] positions;

    final int[] rowStart;
    final int[] columns;

    /** Merges by two counting sorts. The name is the matrix's, for a refusal. */
    MergedPattern(int[] entryRows, int[] entryColumns, int rowCount, int columnCount, String name) {
        Buckets byColumn = new Buckets(entryColumns, columnCount);
        Buckets byRow = new Buckets(byColumn.arrange(entryRows), rowCount);
        int[] sorted = byRow.arrange(byColumn.members);
        positions = new int[entryRows.length];
        rowStart = new int[rowCount + 1];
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
        SizeLimits.checkDerivative(distinct.size(), name);
        columns = distinct.toArray();
    }
}
