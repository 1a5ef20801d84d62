package io.sqp4j.model.graph;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Expressions as a growing table of nodes. A node is an int, and its operands always come before it, so every pass over
 * a graph is a loop and no depth of nesting can overflow the stack. Constant operands are folded as nodes are made,
 * and a repeated subexpression usually gets the node that it had before.
 *
 * <p>A large graph is packed once it has been compiled. Making a node unpacks it; to read nodes, use {@link #read}.
 */
public final class Graph {
    /** A smaller graph takes about a megabyte at most. */
    private static final int FEWEST_TO_PACK = 1 << 16;

    private static final External[] NO_EXTERNALS = {};

    /** Lets a compiled model recognise this graph's expressions without holding it, even after serialisation. */
    public final long identity = ThreadLocalRandom.current().nextLong();

    private byte[] ops = new byte[0];
    private int[] lefts = new int[0];
    private int[] rights = new int[0];
    private double[] constants = new double[0];
    private int size;
    private final Repeats repeats = new Repeats(this);
    private @Nullable PackedNodes packed;

    private final List<Operands> lists = new ArrayList<>();
    private long listedCount;

    private final List<External> externals = new ArrayList<>();
    private final Map<External, Integer> externalIndex = new HashMap<>();
    private boolean isFormula;

    public int size() {
        return size;
    }

    public byte op(int node) {
        return ops[node];
    }

    /** Returns the first operand, or the index of a variable, a parameter or a list of operands. */
    public int left(int node) {
        return lefts[node];
    }

    public int right(int node) {
        return rights[node];
    }

    /** Returns the k of a node's operation, or the value of a constant. */
    public double constantOf(int node) {
        return constants[node];
    }

    /** Returns the operands of a SUM or a CALL. */
    public Operands operandsOf(int node) {
        return lists.get(lefts[node]);
    }

    /** Returns the functions that the nodes call, by the k of a CALL. */
    public External[] externals() {
        return externals.toArray(NO_EXTERNALS);
    }

    /** Notes that the variables are the arguments of a formula and not those of a model, for messages. */
    public void markAsFormula() {
        isFormula = true;
    }

    public boolean isFormula() {
        return isFormula;
    }

    public boolean isConstant(int node) {
        unpack();
        return ops[node] == Op.CONSTANT;
    }

    public int constant(double value) {
        return node(Op.CONSTANT, 0, 0, value);
    }

    /** Returns a + factor × b. */
    public int add(int a, double factor, int b) {
        if (factor == 0) {
            return a;
        }
        if (isConstant(b)) {
            return unary(Op.SHIFT, a, factor * constants[b]);
        }
        if (isConstant(a)) {
            return unary(Op.SHIFT, unary(Op.SCALE, b, factor), constants[a]);
        }
        return node(Op.ADD, a, b, factor);
    }

    public int unary(byte op, int a) {
        return unary(op, a, 0);
    }

    public int unary(byte op, int a, double k) {
        if (isConstant(a)) {
            return constant(Values.unary(op, constants[a], k));
        }
        if (op == Op.POWER) {
            return power(a, k);
        }
        if (op == Op.SHIFT ? k == 0 : Op.isLinear(op) && k == 1) {
            return a;
        }
        return op == Op.SCALE && k == 0 ? constant(0) : node(op, a, 0, k);
    }

    public int binary(byte op, int a, int b) {
        if (isConstant(a) && isConstant(b)) {
            return constant(Values.binary(op, constants[a], constants[b]));
        }
        if (isConstant(b) && (op == Op.MULTIPLY || op == Op.DIVIDE || op == Op.POW)) {
            byte withConstant = op == Op.MULTIPLY ? Op.SCALE : op == Op.DIVIDE ? Op.DIVIDE_BY : Op.POWER;
            return unary(withConstant, a, constants[b]);
        }
        if (isConstant(a) && (op == Op.MULTIPLY || op == Op.DIVIDE)) {
            return unary(op == Op.MULTIPLY ? Op.SCALE : Op.RECIPROCAL, b, constants[a]);
        }
        return op == Op.MULTIPLY && a == b ? unary(Op.SQUARE, a) : node(op, a, b, 0);
    }

    public int ifElse(int condition, int then, int otherwise) {
        if (isConstant(condition) && !Double.isNaN(constants[condition])) {
            return constants[condition] != 0 ? then : otherwise;
        }
        return node(Op.IF, condition, node(Op.BRANCHES, then, otherwise, 0), 0);
    }

    /** Returns the sum of coefficients times the first of some nodes. It may keep both arrays. */
    public int dot(double[] coefficients, int[] nodes) {
        return listed(Op.SUM, Operands.ofSum(coefficients, nodes), 0);
    }

    /** Returns a function of some nodes. It keeps the array. */
    public int call(External function, int[] nodes) {
        int index = externalIndex.computeIfAbsent(function, first -> externals.size());
        if (index == externals.size()) {
            externals.add(function);
        }
        return listed(Op.CALL, Operands.ofCall(nodes), index);
    }

    /** Returns the value of a SUM or a CALL, given those of its operands. */
    double valueOfListed(byte op, Operands operands, double k, IntToDoubleFunction valueOfNode, SharedCalls calls) {
        double[] values = new double[operands.size()];
        Arrays.setAll(values, index -> valueOfNode.applyAsDouble(operands.node(index)));
        return op == Op.SUM ? operands.sum(values) : calls.value(externals.get((int) k), values);
    }

    private int listed(byte op, Operands operands, double k) {
        int constants = 0;
        while (constants < operands.size() && isConstant(operands.node(constants))) {
            constants++;
        }
        if (constants == operands.size()) {
            return constant(valueOfListed(op, operands, k, this::constantOf, new SharedCalls()));
        }
        SizeLimits.checkListed(listedCount + operands.size());
        listedCount += operands.size();
        lists.add(operands);
        return append(op, lists.size() - 1, 0, k);
    }

    private int power(int a, double exponent) {
        if (exponent == 0) {
            return constant(1);
        }
        if (exponent == 1) {
            return a;
        }
        if (exponent == -1) {
            return unary(Op.RECIPROCAL, a, 1);
        }
        byte op = exponent == 2 ? Op.SQUARE : exponent == 0.5 ? Op.SQRT : Op.POWER;
        return node(op, a, 0, op == Op.POWER ? exponent : 0);
    }

    /** Runs a task that reads nodes. Threads that make no nodes may call this and {@link #pack()} at once. */
    public synchronized <T> T read(Supplier<T> task) {
        unpack();
        return task.get();
    }

    /** Shrinks a large graph to about the size of its data, until it is next used. */
    public synchronized void pack() {
        if (packed == null && size >= FEWEST_TO_PACK) {
            packed = new PackedNodes(this);
            ops = new byte[0];
            lefts = new int[0];
            rights = new int[0];
            constants = new double[0];
        }
    }

    /** Packs a large graph, and returns its nodes as they are now. Returns null for a small one. */
    synchronized @Nullable Frozen freeze() {
        pack();
        return packed == null ? null : new Frozen(packed, size, lists.toArray(new Operands[0]), externals());
    }

    /** The nodes of a graph at one time, which share its memory. */
    @SuppressWarnings("ArrayRecordComponent") // They are never compared.
    record Frozen(PackedNodes nodes, int size, Operands[] lists, External[] externals) implements Serializable {
        /** Returns a graph of these nodes, to be read and not extended. */
        Graph thaw() {
            Graph graph = new Graph();
            graph.packed = nodes;
            graph.size = size;
            Collections.addAll(graph.lists, lists);
            Collections.addAll(graph.externals, externals);
            return graph;
        }
    }

    /** Frees what serves only to make further nodes quickly. */
    public void trim() {
        repeats.trim();
    }

    private void unpack() {
        if (packed != null) {
            resize(size);
            packed.unpack(ops, lefts, rights, constants);
            packed = null;
        }
    }

    int capacity() {
        return ops.length;
    }

    private int node(byte op, int left, int right, double constant) {
        unpack();
        int known = repeats.find(op, left, right, constant);
        return known == Repeats.NONE ? append(op, left, right, constant) : known;
    }

    int append(byte op, int left, int right, double constant) {
        unpack();
        if (size == ops.length) {
            resize(SizeLimits.nodeCapacity(size));
        }
        ops[size] = op;
        lefts[size] = left;
        rights[size] = right;
        constants[size] = constant;
        return size++;
    }

    /** The operations grow last, so that a graph that has run out of room is still whole. */
    private void resize(int capacity) {
        try {
            constants = Arrays.copyOf(constants, capacity);
            lefts = Arrays.copyOf(lefts, capacity);
            rights = Arrays.copyOf(rights, capacity);
            ops = Arrays.copyOf(ops, capacity);
        } catch (OutOfMemoryError full) {
            throw SizeLimits.noRoom("grow", size + " operations", full);
        }
    }
}
