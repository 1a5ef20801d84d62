package io.sqp4j.model.tape;

import io.sqp4j.spi.support.Checkpoint;

/** The positions in a list of keys, grouped by key with a counting sort. Negative keys are left out. */
public final class Buckets {
    public final int[] start;
    public final int[] members;

    public Buckets(int[] keys, int keyCount) {
        Checkpoint.reach();
        start = new int[keyCount + 1];
        for (int key : keys) {
            if (key >= 0) {
                start[key]++;
            }
        }
        for (int key = 0; key < keyCount; key++) {
            start[key + 1] += start[key];
        }
        members = new int[start[keyCount]];
        for (int position = keys.length - 1; position >= 0; position--) {
            if (keys[position] >= 0) {
                members[--start[keys[position]]] = position;
            }
        }
    }

    /** Returns the entries of an array that runs beside the keys, in the order of the members. */
    public int[] arrange(int[] byPosition) {
        Checkpoint.reach();
        int[] arranged = new int[members.length];
        for (int k = 0; k < arranged.length; k++) {
            arranged[k] = byPosition[members[k]];
        }
        return arranged;
    }
}
