package io.sqp4j.core.linalg.supernodal;

import io.sqp4j.core.linalg.ordering.Forest;
import io.sqp4j.core.linalg.ordering.WorkMeter;
import java.util.Arrays;

/**
 * Where each entry of the factor lies, and where each update goes, so that a factorisation searches for nothing.
 *
 * <p>A supernode of width w is stored by rows: the triangle of its own w, then w entries for each of its boundary. Every branch but the first
 * updates a copy of the top that is its own, which follows the factor, and has a copy of the top's unknowns too.
 */
final class FactorLayout {
    final Supernodes supernodes;
    final int[] valueStart;
    /** The boundary of each supernode, ascending, as the columns that eliminate those rows. */
    final int[] rows;
    /** For each supernode, the place of each entry in the lower triangle of its boundary, row by row. */
    final int[] targets;
    /** Where each part's targets start. */
    final int[] targetStart;
    /** The constraint rows that a supernode and those before it in its part have touched; for the top, in all parts. */
    final int[] touchedConstraints;

    /** Needed only while laying out. */
    private int[] supernodeOf;

    /** Lays out a pattern, and writes the place of each of its entries to {@code slots}. */
    FactorLayout(
            Supernodes supernodes, int primalCount, int[] columnStart, int[] rowIndex, int[] slots, WorkMeter meter) {
        this.supernodes = supernodes;
        valueStart = new int[supernodes.count + 1];
        targetStart = new int[supernodes.partStart.length];
        for (int part = 0; part <= supernodes.branchCount(); part++) {
            targetStart[part + 1] = targetStart[part];
            for (int s = supernodes.partStart[part]; s < supernodes.partStart[part + 1]; s++) {
                valueStart[s + 1] = placeOfRow(s, supernodes.width(s) + supernodes.boundary(s));
                targetStart[part + 1] += (int) Supernodes.triangle(supernodes.boundary(s));
            }
        }
        supernodeOf = Supernodes.ownersOfColumns(supernodes.firstColumn);
        rows = new int[supernodes.rowStart[supernodes.count]];
        listRows(columnStart, rowIndex, slots, meter);
        targets = new int[targetStart[targetStart.length - 1]];
        touchedConstraints = new int[supernodes.count];
        int[] toucher = new int[supernodeOf.length];
        for (int part = 0; part <= supernodes.branchCount(); part++) {
            listTargets(part, meter);
            countTouched(part, primalCount, toucher);
        }
        for (int branch = 1; branch < supernodes.branchCount(); branch++) {
            useOwnTop(branch);
        }
        supernodeOf = new int[0];
    }

    int firstTopColumn() {
        return supernodes.firstColumn[supernodes.partStart[supernodes.branchCount()]];
    }

    int topColumns() {
        return supernodes.rowOfColumn.length - firstTopColumn();
    }

    int firstTopValue() {
        return valueStart[supernodes.partStart[supernodes.branchCount()]];
    }

    int topValues() {
        return valueStart[supernodes.count] - firstTopValue();
    }

    /** A row belongs to every supernode on the paths from those of its earlier entries up to its own (Liu, 1986). */
    private void listRows(int[] columnStart, int[] rowIndex, int[] slots, WorkMeter meter) {
        int order = supernodeOf.length;
        int[] columnOfRow = Forest.inverse(supernodes.rowOfColumn);
        // Until its turn, an entry's slot holds its column, and a list links the entries of each row.
        int[] lastOfRow = new int[order];
        int[] previous = new int[slots.length];
        Arrays.fill(lastOfRow, -1);
        for (int j = 0; j < order; j++) {
            for (int entry = columnStart[j]; entry < columnStart[j + 1]; entry++) {
                int row = Math.max(columnOfRow[j], columnOfRow[rowIndex[entry]]);
                slots[entry] = Math.min(columnOfRow[j], columnOfRow[rowIndex[entry]]);
                previous[entry] = lastOfRow[row];
                lastOfRow[row] = entry;
            }
        }
        int[] rowEnd = supernodes.rowStart.clone();
        for (int row = 0; row < order; row++) {
            int entries = 0;
            for (int entry = lastOfRow[row]; entry >= 0; entry = previous[entry], entries++) {
                slots[entry] = enter(row, slots[entry], rowEnd);
            }
            meter.add(entries);
        }
    }

    /** Enters a row in the supernodes that one of its entries reaches, and returns the entry's place. */
    private int enter(int row, int column, int[] rowEnd) {
        int home = supernodeOf[column];
        for (int s = home;
                s != supernodeOf[row] && (rowEnd[s] == supernodes.rowStart[s] || rows[rowEnd[s] - 1] != row);
                s = supernodes.parent[s]) {
            rows[rowEnd[s]++] = row;
        }
        int width = supernodes.width(home);
        int first = supernodes.firstColumn[home];
        int position = home == supernodeOf[row] ? row - first : width + rowEnd[home] - 1 - supernodes.rowStart[home];
        return placeOfRow(home, position) + column - first;
    }

    /** Returns where a supernode's row starts, counting its own rows first. */
    private int placeOfRow(int supernode, int position) {
        int own = Math.min(position, supernodes.width(supernode));
        return valueStart[supernode] + own * (own + 1) / 2 + (position - own) * own;
    }

    private void listTargets(int part, WorkMeter meter) {
        int next = targetStart[part];
        for (int s = supernodes.partStart[part]; s < supernodes.partStart[part + 1]; s++) {
            int from = supernodes.rowStart[s];
            int to = supernodes.rowStart[s + 1];
            for (int k = from; k < to; ) {
                k = listTargetsIn(supernodeOf[rows[k]], from, k, to, next);
            }
            next += (int) Supernodes.triangle(to - from);
            meter.add(Supernodes.triangle(to - from));
        }
    }

    /** Lists the targets in the columns of a boundary that one supernode holds, from the k-th on, and returns their end. */
    private int listTargetsIn(int holder, int from, int k, int to, int firstTarget) {
        int first = supernodes.firstColumn[holder];
        int width = supernodes.width(holder);
        int listed = supernodes.rowStart[holder];
        int end = k;
        int at = listed;
        int target = firstTarget + (int) Supernodes.triangle(k - from) - from;
        for (int i = k; i < to; i++) {
            int position = rows[i] - first;
            if (position < width) {
                end++;
            } else {
                at = rows[at] == rows[i]
                        ? at
                        : Arrays.binarySearch(rows, at + 1, supernodes.rowStart[holder + 1], rows[i]);
                position = width + at++ - listed;
            }
            int rowPlace = placeOfRow(holder, position) - first;
            for (int column = k; column < end; column++) {
                targets[target + column] = rowPlace + rows[column];
            }
            target += i - from + 1;
        }
        return end;
    }

    private void countTouched(int part, int primalCount, int[] toucher) {
        boolean isTop = part == supernodes.branchCount();
        int touched = 0;
        for (int column = 0; isTop && column < toucher.length; column++) {
            touched += toucher[column] != 0 ? 1 : 0;
            toucher[column] = toucher[column] != 0 ? part + 1 : 0;
        }
        for (int s = supernodes.partStart[part]; s < supernodes.partStart[part + 1]; s++) {
            int width = supernodes.width(s);
            for (int i = -width; i < supernodes.boundary(s); i++) {
                int column = i < 0 ? supernodes.firstColumn[s + 1] + i : rows[supernodes.rowStart[s] + i];
                if (supernodes.rowOfColumn[column] >= primalCount && toucher[column] != part + 1) {
                    toucher[column] = part + 1;
                    touched++;
                }
            }
            touchedConstraints[s] = touched;
        }
    }

    private void useOwnTop(int branch) {
        int[] rowStart = supernodes.rowStart;
        shiftFrom(firstTopValue(), branch * topValues(), targets, targetStart[branch], targetStart[branch + 1]);
        shiftFrom(
                firstTopColumn(),
                branch * topColumns(),
                rows,
                rowStart[supernodes.partStart[branch]],
                rowStart[supernodes.partStart[branch + 1]]);
    }

    private static void shiftFrom(int least, int shift, int[] indices, int from, int to) {
        for (int i = from; i < to; i++) {
            indices[i] += indices[i] >= least ? shift : 0;
        }
    }
}
