package io.sqp4j.core.linalg.dense;

import java.util.Arrays;
import java.util.BitSet;

/**
 * What the host holds of a {@link TrailingMatrix} while it pivots in one panel: the leading columns, and single lines
 * beyond them. Line i is row i up to the diagonal and column i from there down, which is all that an interchange with i
 * touches. Lines that the host has changed go back before anything else is fetched, since lines cross.
 */
public final class HostWindow {
    /** A triangle travels in strips of this width, so that little of what is moved lies above the diagonal. */
    public static final int STRIP = 64;

    private final TrailingMatrix trailing;
    private final BitSet held = new BitSet();
    private final BitSet changed = new BitSet();
    private int[] wanted = new int[1];
    private int wantedCount;
    private int order;
    private int end;

    /** Creates a window that {@link #open} places. */
    public HostWindow(TrailingMatrix trailing) {
        this.trailing = trailing;
    }

    /** Begins a panel at column {@code from}, with nothing on the host. */
    public void open(int order, int from) {
        this.order = order;
        end = from;
        held.clear();
        changed.clear();
        wantedCount = 0;
    }

    /** Returns the first column that the host does not hold whole. */
    public int end() {
        return end;
    }

    /** Fetches the columns before {@code newEnd}. */
    public void extendTo(int newEnd) {
        returnLines();
        while (end < newEnd) {
            int columns = newEnd - end < 2 * STRIP ? newEnd - end : STRIP;
            trailing.requestDownload(end, end, order - end, columns);
            end += columns;
        }
        trailing.awaitDownloads();
    }

    /** Tells whether a line is on the host, or will be after {@link #fetchWanted}. */
    public boolean holds(int line) {
        return line < end || held.get(line);
    }

    /** Adds a line to the next fetch. */
    public void want(int line) {
        if (!holds(line)) {
            held.set(line);
            wanted = wantedCount < wanted.length ? wanted : Arrays.copyOf(wanted, 2 * wantedCount);
            wanted[wantedCount++] = line;
        }
    }

    /** Fetches the wanted lines together. */
    public void fetchWanted() {
        if (wantedCount == 0) {
            return;
        }
        returnLines();
        for (int at = 0; at < wantedCount; at++) {
            int line = wanted[at];
            trailing.requestDownload(line, end, 1, line - end);
            trailing.requestDownload(line, line, order - line, 1);
        }
        wantedCount = 0;
        trailing.awaitDownloads();
    }

    /** Notes that the host changes a line that it holds. */
    public void change(int line) {
        if (line >= end) {
            changed.set(line);
        }
    }

    /** Ends the panel before column {@code next}: gives back all that the host holds from there on, and subtracts L Wᵀ. */
    public void closeAndUpdate(int next, Block w) {
        returnLines();
        trailing.upload(next, next, order - next, end - next);
        trailing.update(next - w.columns, w);
    }

    private void returnLines() {
        for (int line = changed.nextSetBit(0); line >= 0; line = changed.nextSetBit(line + 1)) {
            trailing.upload(line, end, 1, line - end);
            trailing.upload(line, line, order - line, 1);
        }
        changed.clear();
    }
}
