package io.sqp4j.model.graph;

import java.io.Serializable;
import java.util.Arrays;

/** A growing list of names. One such as x[7] is kept as a shared stem and a number, not as a string of its own. */
public final class Names implements Serializable {
    /** The subscript of a name that has none. */
    public static final int PLAIN = -1;

    private static final long serialVersionUID = 1;

    private String[] stems = new String[0];
    private int[] subscripts = new int[0];
    private int size;

    public int size() {
        return size;
    }

    public String get(int index) {
        return spell(stems[index], subscripts[index]);
    }

    public String stem(int index) {
        return stems[index];
    }

    public int subscript(int index) {
        return subscripts[index];
    }

    public boolean isInArray(int index, String stem) {
        return subscripts[index] != PLAIN && stems[index].equals(stem);
    }

    public static String spell(String stem, int subscript) {
        return subscript == PLAIN ? stem : stem + "[" + subscript + "]";
    }

    public void set(int index, String name) {
        stems[index] = name;
        subscripts[index] = PLAIN;
    }

    void add(String stem, int subscript) {
        if (size == stems.length) {
            stems = Arrays.copyOf(stems, IntList.grown(size));
            subscripts = Arrays.copyOf(subscripts, stems.length);
        }
        stems[size] = stem;
        subscripts[size++] = subscript;
    }

    /** Returns the names so far. It shares their arrays, which later additions only extend, so call set no more. */
    public Names snapshot() {
        Names copy = new Names();
        copy.stems = stems;
        copy.subscripts = subscripts;
        copy.size = size;
        return copy;
    }
}
