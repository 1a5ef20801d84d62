package io.sqp4j.model.block;

import io.sqp4j.model.tape.Buckets;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Groups terms into elements. Terms that share work belong together, as do the rows of one Runge-Kutta step. But where
 * each step also shares a little with the next, all would be one element, so there are finer grains, which compute what
 * their elements share more than once. No element has terms of both the objective and a constraint.
 */
final class Grouping {
    /** From coarse to fine. */
    enum Grain {
        /** Terms that are connected by shared slots. */
        COMPONENT,
        /** Of those, the terms with the same lowest and highest variable. */
        SPAN,
        /** Each term alone. */
        TERM
    }

    /** A slot with more users is a quantity of the whole model, such as a rate in a fit, and connects nothing. */
    private static final int MOST_USERS = 24;

    private static final int ALONE = -1;

    private final Terms terms;
    private final Tape tape;

    /** A forest of the components, in which a root has minus its component's size. */
    private final int[] parent;

    private final byte[] users;

    Grouping(Terms terms) {
        this.terms = terms;
        tape = terms.tape;
        users = new byte[tape.size];
        for (int e = 0; e < tape.edgeStart[tape.size]; e++) {
            users[tape.operand[e]] = (byte) Math.min(users[tape.operand[e]] + 1, MOST_USERS + 1);
        }
        parent = new int[tape.size];
        Arrays.fill(parent, -1);
        for (int slot = tape.sharedStart; slot < tape.constraintSlot(0); slot++) {
            Checkpoint.reach(slot);
            for (int e = tape.edgeStart[slot]; slot != tape.objectiveSlot() && e < tape.edgeStart[slot + 1]; e++) {
                if (connects(tape.operand[e])) {
                    join(rootOf(slot), rootOf(tape.operand[e]));
                }
            }
        }
    }

    /** Returns the elements of some terms, in the order of their first terms. The members are terms. */
    Buckets elements(int[] chosen, Grain grain) {
        int[] elementOf = new int[chosen.length];
        int[] keys = grain == Grain.SPAN ? spansOf(chosen) : componentsOf(chosen);
        int[] latest = new int[Math.max(tape.size, chosen.length)];
        int count = 0;
        int firstOfPart = 0;
        for (int k = 0; k < chosen.length; k++) {
            if (k > 0 && terms.isOfObjective(chosen[k - 1]) != terms.isOfObjective(chosen[k])) {
                firstOfPart = count;
            }
            if (grain == Grain.TERM || keys[k] == ALONE) {
                elementOf[k] = count++;
                continue;
            }
            if (latest[keys[k]] <= firstOfPart) {
                latest[keys[k]] = ++count;
            }
            elementOf[k] = latest[keys[k]] - 1;
        }
        Buckets elements = new Buckets(elementOf, count);
        for (int k = 0; k < elements.members.length; k++) {
            elements.members[k] = chosen[elements.members[k]];
        }
        return elements;
    }

    private boolean connects(int slot) {
        return slot >= tape.sharedStart && tape.degree[slot] > 0 && users[slot] <= MOST_USERS;
    }

    /** A lone slot such as x² is cheaper to repeat than to give a shape for each number of its users. */
    private int[] componentsOf(int[] chosen) {
        int[] components = new int[chosen.length];
        for (int k = 0; k < chosen.length; k++) {
            int slot = terms.slotOf(chosen[k]);
            int root = rootOf(slot);
            components[k] = connects(slot) && parent[root] < -1 ? root : ALONE;
        }
        return components;
    }

    private int[] spansOf(int[] chosen) {
        int[] lowest = new int[tape.size];
        int[] highest = new int[tape.size];
        for (int slot = 0; slot < tape.size; slot++) {
            Checkpoint.reach(slot);
            lowest[slot] = slot < tape.variableCount ? slot : tape.variableCount;
            highest[slot] = slot < tape.variableCount ? slot : 0;
            for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
                lowest[slot] = Math.min(lowest[slot], lowest[tape.operand[e]]);
                highest[slot] = Math.max(highest[slot], highest[tape.operand[e]]);
            }
        }
        Map<List<Integer>, Integer> spans = new HashMap<>();
        int[] keys = componentsOf(chosen);
        for (int k = 0; k < keys.length; k++) {
            int slot = terms.slotOf(chosen[k]);
            if (keys[k] != ALONE) {
                Integer known = spans.putIfAbsent(List.of(keys[k], lowest[slot], highest[slot]), spans.size());
                keys[k] = known == null ? spans.size() - 1 : known;
            }
        }
        return keys;
    }

    private int rootOf(int slot) {
        int root = slot;
        while (parent[root] >= 0) {
            root = parent[root];
        }
        return root;
    }

    /** Hangs the smaller tree under the larger, so that no path is longer than the logarithm of the size. */
    private void join(int a, int b) {
        if (a != b) {
            int larger = parent[a] < parent[b] ? a : b;
            int smaller = larger == a ? b : a;
            parent[larger] += parent[smaller];
            parent[smaller] = larger;
        }
    }
}
