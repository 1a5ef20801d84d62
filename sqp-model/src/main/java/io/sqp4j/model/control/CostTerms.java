package io.sqp4j.model.control;

import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.tape.Tape;
import java.util.ArrayList;
import java.util.List;

/** A cost taken apart into weighted squares, which have Gauss-Newton curvature, and other terms. */
final class CostTerms {
    /** Multiplies or divides by a slot that has no variable in it. */
    private record Factor(byte op, int slot) {}

    /** The coefficient, times the factors, times the slot or its square. */
    private record Term(double coefficient, List<Factor> factors, int slot) {}

    /** The slot of a term that is only its weight. */
    private static final int ONE = -1;

    private final Stage stage;
    private final Tape tape;
    private final List<Term> squares = new ArrayList<>();
    private final List<Term> others = new ArrayList<>();

    CostTerms(Stage stage, int slot) {
        this.stage = stage;
        tape = stage.tape;
        split(1, List.of(), slot);
    }

    int squareCount() {
        return squares.size();
    }

    boolean hasOthers() {
        return !others.isEmpty();
    }

    /** Adds a row for each residual and each weight at a node. */
    void writeSquares(Horizon horizon, int node) {
        for (Term square : squares) {
            horizon.addFreeRows(nodeOf(horizon, square.slot(), node), weightOf(square, horizon, node));
        }
    }

    /** Adds the other terms at a node to the objective. */
    void writeOthers(Horizon horizon, int node) {
        Graph graph = horizon.graph;
        for (Term other : others) {
            horizon.addCost(
                    graph.binary(Op.MULTIPLY, weightOf(other, horizon, node), nodeOf(horizon, other.slot(), node)));
        }
    }

    private static int weightOf(Term term, Horizon horizon, int node) {
        int weight = horizon.graph.constant(term.coefficient());
        for (Factor factor : term.factors()) {
            weight = horizon.graph.binary(factor.op(), weight, nodeOf(horizon, factor.slot(), node));
        }
        return weight;
    }

    private static int nodeOf(Horizon horizon, int slot, int node) {
        return slot == ONE ? horizon.graph.constant(1) : horizon.write(slot, node);
    }

    private void split(double coefficient, List<Factor> factors, int slot) {
        byte op = tape.op[slot];
        int first = tape.edgeStart[slot];
        if (op == Op.SUM) {
            for (int edge = first; edge < tape.edgeStart[slot + 1]; edge++) {
                split(coefficient * tape.coefficient[edge], factors, tape.operand[edge]);
            }
            if (tape.constant[slot] != 0) {
                others.add(new Term(coefficient * tape.constant[slot], factors, ONE));
            }
        } else if (op == Op.SQUARE && coefficient > 0) {
            squares.add(new Term(coefficient, factors, tape.operand[first]));
        } else if ((op == Op.MULTIPLY || op == Op.DIVIDE) && stage.isData(tape.operand[first + 1])) {
            split(coefficient, with(factors, op, tape.operand[first + 1]), tape.operand[first]);
        } else if (op == Op.MULTIPLY && stage.isData(tape.operand[first])) {
            split(coefficient, with(factors, op, tape.operand[first]), tape.operand[first + 1]);
        } else {
            others.add(new Term(coefficient, factors, slot));
        }
    }

    private static List<Factor> with(List<Factor> factors, byte op, int slot) {
        List<Factor> longer = new ArrayList<>(factors);
        longer.add(new Factor(op, slot));
        return longer;
    }
}
