package io.sqp4j.model.tape;

import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.graph.Operands;
import io.sqp4j.spi.support.Checkpoint;

/**
 * Which graph nodes the functions use, and which of those need a slot on the tape. A linear node that only one other
 * linear node uses needs none: it is absorbed into that sum. A shared one keeps its slot, so nothing is ever copied.
 */
final class Usage {
    static final int OBJECTIVE = 1;
    static final int CONSTRAINTS = 2;
    static final int BOTH = OBJECTIVE | CONSTRAINTS;

    /** Below a sharp edge no factor is multiplied out, or sqrt(x / 49 - 1) would be undefined at x = 49. */
    private static final int LITERAL = 4;

    private static final int KEPT = 8;

    private final Graph graph;
    private final byte[] flags;
    private final int[] slotCounts = new int[BOTH + 1];
    private int edgeLimit;

    Usage(Definition definition) {
        graph = definition.graph;
        flags = new byte[graph.size()];
        use(definition.objective, OBJECTIVE);
        for (int i = 0; i < definition.constraints.size(); i++) {
            use(definition.constraints.nodes.get(i), CONSTRAINTS);
        }
        for (int node = flags.length - 1; node >= 0; node--) {
            Checkpoint.reach(node);
            if (flags[node] != 0) {
                visit(node);
            }
        }
    }

    /** Returns whether a node has a slot of its own that serves exactly these users. */
    boolean hasSlot(int node, int users) {
        return (flags[node] & (KEPT | BOTH)) == (KEPT | users);
    }

    boolean isKept(int node) {
        return (flags[node] & KEPT) != 0;
    }

    /** Returns whether a node is a sum, or a part of one. */
    boolean isSum(int node) {
        byte op = graph.op(node);
        return op == Op.DIVIDE_BY ? (flags[node] & LITERAL) == 0 : op == Op.CONSTANT || Op.isLinear(op);
    }

    int slotCount(int users) {
        return slotCounts[users];
    }

    /** Returns an upper bound on the number of edges. */
    int edgeLimit() {
        return edgeLimit;
    }

    private void visit(int node) {
        byte op = graph.op(node);
        if (op == Op.VARIABLE || op == Op.PARAMETER) {
            flags[node] = 0;
            return;
        }
        int inherited = flags[node] & ~KEPT;
        if (!isSum(node)) {
            flags[node] |= KEPT;
            visitOperands(node, inherited | KEPT | (Op.hasSharpEdge(op) ? LITERAL : 0));
        } else if (op == Op.SUM) {
            useListed(node, inherited);
        } else if (op != Op.CONSTANT) {
            int scaled = scaled(inherited, graph.constantOf(node));
            use(graph.left(node), op == Op.SCALE ? scaled : inherited);
            if (op == Op.ADD) {
                use(graph.right(node), scaled);
            }
        }
        if (isKept(node)) {
            slotCounts[inherited & BOTH]++;
        } else {
            edgeLimit--;
        }
    }

    private void visitOperands(int node, int inherited) {
        if (graph.op(node) == Op.CALL) {
            useListed(node, inherited);
            return;
        }
        use(graph.left(node), inherited);
        int right = graph.right(node);
        if (graph.op(node) == Op.IF) {
            use(graph.left(right), inherited);
            use(graph.right(right), inherited);
        } else if (Op.isBinary(graph.op(node))) {
            use(right, inherited);
        }
    }

    private void useListed(int node, int inherited) {
        Operands operands = graph.operandsOf(node);
        for (int k = 0; k < operands.size(); k++) {
            use(operands.node(k), scaled(inherited, operands.coefficient(k)));
        }
    }

    private static int scaled(int inherited, double factor) {
        return (inherited & LITERAL) != 0 && Math.abs(factor) != 1 ? inherited | KEPT : inherited;
    }

    private void use(int node, int inherited) {
        flags[node] |= (byte) (flags[node] == 0 ? inherited : inherited | KEPT);
        edgeLimit++;
    }
}
