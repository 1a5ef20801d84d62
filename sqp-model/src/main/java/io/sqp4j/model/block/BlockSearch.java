package io.sqp4j.model.block;

import io.sqp4j.model.block.Grouping.Grain;
import io.sqp4j.model.kernel.Instances;
import io.sqp4j.model.tape.Buckets;
import io.sqp4j.model.tape.Program;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.spi.support.Checkpoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the repeated expressions of a tape, in linear time. What one grain leaves is tried at the next finer. */
public final class BlockSearch {
    /** With fewer operations, finding blocks and compiling their kernels takes longer than a solve would gain. */
    private static final int FEWEST_OPERATIONS = 1000;

    /** With fewer instances, a loop costs more to start than it saves. */
    private static final int FEWEST_INSTANCES = 16;

    /** A kernel has code for each entry of the Hessian. Longer gradients are better multiplied as dense panels. */
    private static final int MOST_VARIABLES = 40;

    /** Bounds the time that one kernel takes to compile. */
    private static final int MOST_EDGES = 8192;

    /** Kernels are about this many times quicker than a tape, so they may repeat shared work as often. */
    private static final int MOST_REPETITION = 4;

    /** An instance stores where each entry of its Hessian goes, and that must not outgrow the tape that it replaces. */
    private static final int MOST_ENTRIES_PER_EDGE = 8;

    private final Terms terms;
    private final Element element;
    private final boolean[] taken;
    private final List<Block> blocks = new ArrayList<>();
    private final double[] numbers;
    private final int[] sources;

    private BlockSearch(Tape tape) {
        terms = new Terms(tape);
        element = new Element(terms);
        taken = new boolean[terms.edge.length];
        int room = 2 * Math.min(MOST_EDGES, tape.operand.length) + 2;
        numbers = new double[room];
        sources = new int[room];
    }

    /** Returns a tape's functions as blocks, or the tape itself if it is too small or repeats too little to gain. */
    public static Program programOf(Tape tape) {
        boolean isSmall = tape.size - tape.sharedStart - tape.constraintCount < FEWEST_OPERATIONS;
        return isSmall ? tape : inBlocks(tape);
    }

    /** Returns a tape's functions as blocks, however small it is, or the tape itself if it has none. */
    public static Program inBlocks(Tape tape) {
        BlockSearch search = new BlockSearch(tape);
        search.findBlocks();
        return search.blocks.isEmpty()
                ? tape
                : new BlockProgram(tape, search.blocks, new Remainder(search.terms, search.element, search.taken));
    }

    private void findBlocks() {
        Grouping grouping = new Grouping(terms);
        int elementsLeft = 0;
        for (Grain grain : Grain.values()) {
            int[] left = terms.left(taken, 2);
            if (left.length < FEWEST_INSTANCES || left.length == elementsLeft) {
                return;
            }
            Buckets elements = grouping.elements(left, grain);
            if (elements.start.length - 1 > elementsLeft) {
                elementsLeft = elements.start.length - 1;
                long work = grain == Grain.COMPONENT ? terms.tape.operand.length : edgesUnder(left);
                for (Shape shape : shapesOf(elements, MOST_REPETITION * work)) {
                    elementsLeft -= take(shape, elements) ? shape.elements.size() : 0;
                }
            }
        }
    }

    private int edgesUnder(int[] chosen) {
        element.gather(chosen, 0, chosen.length, Integer.MAX_VALUE, Integer.MAX_VALUE);
        return element.edgeCount;
    }

    /** Sorts elements by shape. Returns none if together they have more edges than the budget. */
    private List<Shape> shapesOf(Buckets elements, long budget) {
        Map<Integer, Shape> shapes = new LinkedHashMap<>();
        Shape shape = null;
        long work = 0;
        for (int index = 0; index + 1 < elements.start.length; index++) {
            Checkpoint.reach(index);
            if (gather(elements, index)) {
                shape = addElement(index, shapes, shape);
            }
            work += Math.min(element.edgeCount, MOST_EDGES);
            if (work > budget) {
                return List.of();
            }
        }
        return List.copyOf(shapes.values());
    }

    private boolean gather(Buckets elements, int index) {
        int from = elements.start[index];
        int to = elements.start[index + 1];
        return element.gather(elements.members, from, to, MOST_VARIABLES, MOST_EDGES)
                && element.edgeCount <= MOST_EDGES
                && !element.hasCall;
    }

    /** Adds the current element to its shape, which is often that of the one before, and returns the shape. */
    private Shape addElement(int index, Map<Integer, Shape> shapes, @Nullable Shape previous) {
        int numberCount = element.readNumbers(numbers);
        int sourceCount = element.readSources(sources);
        Shape shape = previous;
        if (shape == null || !element.signature.holds(shape.signature)) {
            int key = element.signature.contentHash();
            shape = shapes.get(key);
            while (shape != null && !element.signature.holds(shape.signature)) {
                shape = shapes.get(++key);
            }
            if (shape == null) {
                shape = new Shape(
                        element.signature.toArray(),
                        Arrays.copyOf(numbers, numberCount),
                        Arrays.copyOf(sources, sourceCount));
                shapes.put(key, shape);
            }
        }
        shape.add(index, numbers, sources);
        return shape;
    }

    /** Makes a block of a shape if that pays, and returns whether it did. */
    private boolean take(Shape shape, Buckets elements) {
        if (shape.elements.size() < FEWEST_INSTANCES) {
            return false;
        }
        gather(elements, shape.elements.get(0));
        int variables = element.variables.size();
        if (variables * shape.varyingAmong(variables) / 2 > MOST_ENTRIES_PER_EDGE * element.edgeCount) {
            return false;
        }
        boolean isOfObjective = element.functions.get(0) == terms.tape.constraintCount;
        Instances instances = shape.toInstances(element.toTape());
        blocks.add(new Block(instances, isOfObjective, terms.tape.sharedStart));
        for (int k = 0; k < shape.elements.size(); k++) {
            int index = shape.elements.get(k);
            for (int member = elements.start[index]; member < elements.start[index + 1]; member++) {
                taken[elements.members[member]] = true;
            }
        }
        return true;
    }
}
