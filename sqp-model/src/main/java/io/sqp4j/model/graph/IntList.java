package io.sqp4j.model.graph;

import java.util.Arrays;

/** A growing array of ints, which also serves as a stack. */
public final class IntList {
    private int[] items;
    private int size;

    public IntList(int capacity) {
        items = new int[capacity];
    }

    public int size() {
        return size;
    }

    public int get(int index) {
        return items[index];
    }

    public void set(int index, int item) {
        items[index] = item;
    }

    public void add(int item) {
        if (size == items.length) {
            items = Arrays.copyOf(items, grown(size));
        }
        items[size++] = item;
    }

    /** Adds the first so many items of an array. */
    public void addAll(int[] more, int count) {
        if (size + count > items.length) {
            items = Arrays.copyOf(items, Math.max(size + count, grown(size)));
        }
        System.arraycopy(more, 0, items, size, count);
        size += count;
    }

    public int pop() {
        return items[--size];
    }

    public void clear() {
        size = 0;
    }

    /** Returns whether the items are exactly these. */
    public boolean holds(int[] expected) {
        return Arrays.equals(items, 0, size, expected, 0, expected.length);
    }

    public int contentHash() {
        int hash = size;
        for (int k = 0; k < size; k++) {
            hash = 31 * hash + items[k];
        }
        return hash;
    }

    /** Sorts the items from an index to the end. They usually arrive in order, so that is checked first. */
    public void sortFrom(int from) {
        for (int k = from + 1; k < size; k++) {
            if (items[k - 1] > items[k]) {
                Arrays.sort(items, from, size);
                return;
            }
        }
    }

    public int[] toArray() {
        return Arrays.copyOf(items, size);
    }

    /** Grows by half, not double, as the largest models fill much of the heap. */
    static int grown(int capacity) {
        return capacity + (capacity >> 1) + 16;
    }
}
