package io.sqp4j.model;

import io.sqp4j.model.graph.Names;
import io.sqp4j.model.graph.Table;
import java.io.Serializable;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The names, bounds and values of a compiled model's variables, constraints or parameters. Immutable. */
final class Catalog implements Serializable {
    private static final long serialVersionUID = 1;
    private static final int AMBIGUOUS = -1;
    private static final double OPEN = 1e20;

    final String kind;
    final double[] lower;
    final double[] upper;
    final double[] values;
    final double @Nullable [] sizes;
    final double @Nullable [] boundMultipliers;
    final Names names;
    private transient volatile @Nullable Map<String, Integer> indexByName;
    private transient volatile @Nullable Map<String, int[]> arrays;

    Catalog(String kind, Table table) {
        this.kind = kind;
        lower = table.lower.toArray();
        upper = table.upper.toArray();
        values = table.values.toArray();
        sizes = table.sizes.toArray(table.size());
        boundMultipliers = table.boundMultipliers.toArray(table.size());
        names = table.names.snapshot();
    }

    int size() {
        return names.size();
    }

    String name(int index) {
        return names.get(checked(index));
    }

    /** Returns the entries that have no bound. As the solver does, it takes a bound of 1e20 or more for none. */
    BitSet free() {
        BitSet free = new BitSet();
        for (int index = 0; index < lower.length; index++) {
            free.set(index, lower[index] <= -OPEN && upper[index] >= OPEN);
        }
        return free;
    }

    /** Returns those whose bounds are equal. */
    BitSet fixed() {
        BitSet fixed = new BitSet();
        for (int index = 0; index < lower.length; index++) {
            fixed.set(index, lower[index] == upper[index]);
        }
        return fixed;
    }

    int checked(int index) {
        if (index < 0 || index >= names.size()) {
            throw new IllegalArgumentException(
                    "there is no " + kind + " with index " + index + ": the model was compiled with " + names.size());
        }
        return index;
    }

    int indexOf(String name) {
        Map<String, Integer> map = indexByName;
        if (map == null) {
            map = new HashMap<>();
            for (int index = 0; index < names.size(); index++) {
                if (map.put(name(index), index) != null) {
                    map.put(name(index), AMBIGUOUS);
                }
            }
            indexByName = map;
        }
        Integer index = map.get(name);
        if (index == null || index == AMBIGUOUS) {
            throw new IllegalArgumentException(
                    "the model has " + (index == null ? "no " : "more than one ") + kind + " named " + name);
        }
        return index;
    }

    /** Returns the indices of name[0], name[1] and so on. The caller must not change them. */
    int[] indicesOfArray(String name) {
        Map<String, int[]> known = arrays;
        if (known == null) {
            known = new ConcurrentHashMap<>();
            arrays = known;
        }
        return known.computeIfAbsent(name, this::findArray);
    }

    private int[] findArray(String name) {
        int[] indices = IntStream.range(0, names.size())
                .filter(index -> names.isInArray(index, name))
                .toArray();
        if (indices.length == 0 || !name(indices[indices.length - 1]).equals(Names.spell(name, indices.length - 1))) {
            throw new IllegalArgumentException("the model has " + (indices.length == 0 ? "no" : "more than one")
                    + " array of " + kind + "s named " + name);
        }
        return indices;
    }

    /** Gives the first entries of a table these typical sizes and starts of bound multipliers. */
    void copyHintsTo(Table table) {
        for (int index = 0; sizes != null && index < sizes.length; index++) {
            table.sizes.set(index, sizes[index]);
        }
        for (int index = 0; boundMultipliers != null && index < boundMultipliers.length; index++) {
            table.boundMultipliers.set(index, boundMultipliers[index]);
        }
    }
}
