package io.sqp4j.core.problem.differences;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Transpose;
import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;

/**
 * Groups of columns that share no row, so that one difference gives them all (Curtis, Powell and Reid, 1974). It also
 * holds the pattern by columns.
 */
public final class Coloring {
    final SparseRows pattern;
    final Transpose columns;

    /** The columns of group g are {@code member[groupStart[g] .. groupStart[g + 1])}. */
    final int[] groupStart;

    final int[] member;

    public Coloring(SparseRows pattern) {
        this(pattern, new boolean[pattern.columnCount]);
    }

    /** Colours a pattern, and gives each column marked as alone a group to itself. */
    public Coloring(SparseRows pattern, boolean[] alone) {
        this.pattern = pattern;
        columns = new Transpose(pattern);
        int[] color = new int[pattern.columnCount];
        int groups = color(alone, color);
        groupStart = new int[groups + 1];
        for (int group : color) {
            groupStart[group + 1]++;
        }
        Vectors.accumulate(groupStart);
        member = new int[color.length];
        int[] next = groupStart.clone();
        for (int j = 0; j < color.length; j++) {
            member[next[color[j]]++] = j;
        }
    }

    public int groupCount() {
        return groupStart.length - 1;
    }

    private int color(boolean[] alone, int[] color) {
        // A row that is over half full leaves little to save, and would make the search quadratic.
        boolean isHopeless = 2 * longestRow() > color.length + 2;
        int[] forbiddenFor = new int[color.length + 1];
        Arrays.fill(forbiddenFor, -1);
        Arrays.fill(color, -1);
        int groups = 0;
        for (int j = 0; j < color.length && !isHopeless; j++) {
            if (!alone[j]) {
                color[j] = firstAllowed(j, color, forbiddenFor);
                groups = Math.max(groups, color[j] + 1);
            }
        }
        for (int j = 0; j < color.length; j++) {
            if (color[j] < 0) {
                color[j] = groups++;
            }
        }
        return groups;
    }

    private int firstAllowed(int column, int[] color, int[] forbiddenFor) {
        for (int k = columns.start[column]; k < columns.start[column + 1]; k++) {
            int row = columns.row[k];
            for (int entry = pattern.rowStart[row]; pattern.column[entry] < column; entry++) {
                if (color[pattern.column[entry]] >= 0) {
                    forbiddenFor[color[pattern.column[entry]]] = column;
                }
            }
        }
        int first = 0;
        while (forbiddenFor[first] == column) {
            first++;
        }
        return first;
    }

    private int longestRow() {
        int longest = 0;
        for (int i = 0; i < pattern.rowCount; i++) {
            longest = Math.max(longest, pattern.rowStart[i + 1] - pattern.rowStart[i]);
        }
        return longest;
    }
}
