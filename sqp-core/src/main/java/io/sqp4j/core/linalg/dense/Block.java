package io.sqp4j.core.linalg.dense;

/** A window on a matrix that is stored by columns. It is moved rather than replaced, so that no loop allocates. */
public final class Block {
    public double[] values = {};
    public int offset;
    public int stride;
    public int rows;
    public int columns;

    /** Creates an empty window. */
    public Block() {}

    /** Moves this window, so that entry (i, j) is {@code values[offset + i + j * stride]}. */
    public Block on(double[] values, int offset, int stride, int rows, int columns) {
        this.values = values;
        this.offset = offset;
        this.stride = stride;
        this.rows = rows;
        this.columns = columns;
        return this;
    }

    /** Moves this window to the part of another that starts at (row, column). */
    public Block on(Block whole, int row, int column, int rows, int columns) {
        return on(whole.values, whole.index(row, column), whole.stride, rows, columns);
    }

    /** Moves this window to where another is. */
    public Block on(Block other) {
        return on(other, 0, 0, other.rows, other.columns);
    }

    /** Returns where entry (row, column) is in {@link #values}. */
    public int index(int row, int column) {
        return offset + row + column * stride;
    }

    /** Fills this window from one of the same shape. */
    public void copyFrom(Block source) {
        for (int j = 0; j < columns; j++) {
            System.arraycopy(source.values, source.index(0, j), values, index(0, j), rows);
        }
    }

    /** Throws unless the window lies within its array. Native code would not check. */
    void requireInside(String name) {
        long end = offset + rows + (columns - 1L) * stride;
        if (offset < 0 || stride < rows || end > values.length) {
            throw new IllegalArgumentException(name + " is " + rows + " x " + columns + " with offset " + offset
                    + " and stride " + stride + ", which does not fit its array of " + values.length);
        }
    }
}
