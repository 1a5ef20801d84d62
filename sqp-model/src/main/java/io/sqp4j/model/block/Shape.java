package io.sqp4j.model.block;

import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.kernel.Indices;
import io.sqp4j.model.kernel.Instances;
import io.sqp4j.model.tape.Tape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Collects the elements with one signature. A number or a source gets a column only once two elements differ in it. */
final class Shape {
    private static final double[] SAME_NUMBER = {};
    private static final int[] SAME_SOURCE = {};

    final int[] signature;

    /** The index of each element that was added. */
    final IntList elements = new IntList(0);

    private final double[] firstNumbers;
    private final int[] firstSources;
    private final double[][] numbers;
    private final int[][] sources;
    private int capacity = 16;

    /** Starts with no elements, from the numbers and sources of the one that will be the first. */
    Shape(int[] signature, double[] firstNumbers, int[] firstSources) {
        this.signature = signature;
        this.firstNumbers = firstNumbers;
        this.firstSources = firstSources;
        numbers = new double[firstNumbers.length][];
        sources = new int[firstSources.length][];
        Arrays.fill(numbers, SAME_NUMBER);
        Arrays.fill(sources, SAME_SOURCE);
    }

    void add(int element, double[] itsNumbers, int[] itsSources) {
        int row = elements.size();
        elements.add(element);
        if (row == capacity) {
            capacity *= 2;
            for (int k = 0; k < numbers.length; k++) {
                numbers[k] = numbers[k].length == 0 ? SAME_NUMBER : Arrays.copyOf(numbers[k], capacity);
            }
            for (int k = 0; k < sources.length; k++) {
                sources[k] = sources[k].length == 0 ? SAME_SOURCE : Arrays.copyOf(sources[k], capacity);
            }
        }
        for (int k = 0; k < numbers.length; k++) {
            if (numbers[k].length == 0 && Double.compare(itsNumbers[k], firstNumbers[k]) != 0) {
                numbers[k] = new double[capacity];
                Arrays.fill(numbers[k], 0, row, firstNumbers[k]);
            }
            if (numbers[k].length > 0) {
                numbers[k][row] = itsNumbers[k];
            }
        }
        for (int k = 0; k < sources.length; k++) {
            if (sources[k].length == 0 && itsSources[k] != firstSources[k]) {
                sources[k] = new int[capacity];
                Arrays.fill(sources[k], 0, row, firstSources[k]);
            }
            if (sources[k].length > 0) {
                sources[k][row] = itsSources[k];
            }
        }
    }

    /** Returns how many of the first sources differ between elements. */
    int varyingAmong(int sourceCount) {
        int varying = 0;
        for (int k = 0; k < sourceCount; k++) {
            varying += sources[k].length > 0 ? 1 : 0;
        }
        return varying;
    }

    /** Returns the elements, given the tape of the first. Data that an expression uses twice is stored once. */
    Instances toInstances(Tape tape) {
        int count = elements.size();
        Indices[] indices = new Indices[sources.length];
        for (int k = 0; k < indices.length; k++) {
            indices[k] = sources[k].length == 0
                    ? new Indices(firstSources[k])
                    : new Indices(Arrays.copyOf(sources[k], count));
        }
        List<double[]> columns = new ArrayList<>();
        int[] columnOf = new int[numbers.length];
        for (int k = 0; k < numbers.length; k++) {
            columnOf[k] = numbers[k].length == 0 ? Instances.UNIFORM : placeAmong(columns, numbers[k]);
        }
        return new Instances(tape, count, indices, columnOf, columns.toArray(new double[0][]));
    }

    /** Columns that differ nearly always do so at once, so the comparisons are short. */
    private static int placeAmong(List<double[]> columns, double[] column) {
        for (int k = 0; k < columns.size(); k++) {
            if (Arrays.equals(columns.get(k), column)) {
                return k;
            }
        }
        columns.add(column);
        return columns.size() - 1;
    }
}
