package io.sqp4j.model.tape;

import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.graph.SizeLimits;
import io.sqp4j.spi.support.Checkpoint;

/**
 * Makes a {@link GradientPlan}. A slot that two roots would both visit normally becomes a root too, so that it is
 * visited once. Where a few roots share a long recurrence, the gradients of all its links would take quadratic space;
 * then each root visits all that it reaches instead.
 */
final class GradientPlanner {
    /** Ends a list of slots. If anything varies, slot 0 is a variable, which no pass includes. */
    private static final int NONE = 0;

    private final Tape tape;
    private final String purpose;
    private final boolean[] isRoot;

    /** The index among the roots of each slot that is one. */
    private final int[] rootOf;

    /** Links the slots of each pass, from its root downwards. */
    private final int[] next;

    /** One more than the index of the last root that met each slot. */
    private final int[] metBy;

    private final IntList roots;
    private final IntList stepStart;
    private final IntList steps;
    private final IntList entryStart;
    private final IntList variables;

    private GradientPlanner(Tape tape, boolean[] wanted, int wantedCount, String purpose) {
        this.tape = tape;
        this.purpose = purpose;
        isRoot = wanted.clone();
        rootOf = new int[tape.size];
        next = new int[tape.size];
        metBy = new int[tape.size];
        roots = new IntList(wantedCount);
        stepStart = new IntList(wantedCount + 1);
        steps = new IntList(wantedCount);
        entryStart = new IntList(wantedCount + 1);
        variables = new IntList(wantedCount);
        stepStart.add(0);
        entryStart.add(0);
    }

    /** Plans the gradients of the wanted slots. The purpose names the matrix in a refusal. */
    static GradientPlan plan(Tape tape, boolean[] wanted, String purpose) {
        int count = 0;
        for (boolean slotWanted : wanted) {
            count += slotWanted ? 1 : 0;
        }
        GradientPlanner planner = new GradientPlanner(tape, wanted, count, purpose);
        if (count > 0 && !planner.planWithSharing((long) count * (tape.size + tape.operand.length))) {
            planner = new GradientPlanner(tape, wanted, count, purpose);
            planner.planSeparately();
        }
        return new GradientPlan(
                planner.roots.toArray(),
                planner.stepStart.toArray(),
                planner.steps.toArray(),
                planner.entryStart.toArray(),
                planner.variables.toArray());
    }

    /** Gives up, and returns false, once the gradients have more entries than separate passes would have steps. */
    private boolean planWithSharing(long separateCost) {
        int[] owner = new int[tape.size];
        for (int slot = tape.size - 1; slot >= tape.sharedStart; slot--) {
            if (isRoot[slot] || owner[slot] != NONE) {
                claimOperands(slot, owner);
            }
        }
        for (int slot = 0; slot < tape.size && variables.size() <= separateCost; slot++) {
            if (isRoot[slot]) {
                addRoot(slot);
            } else if (owner[slot] != NONE) {
                next[slot] = next[owner[slot]];
                next[owner[slot]] = slot;
            }
        }
        return variables.size() <= separateCost;
    }

    private void claimOperands(int slot, int[] owner) {
        int claimant = isRoot[slot] ? slot : owner[slot];
        int end = tape.smoothEnd(slot);
        for (int e = tape.edgeStart[slot]; e < end; e++) {
            int operand = tape.operand[e];
            if (operand >= tape.sharedStart && tape.varies[operand]) {
                isRoot[operand] |= owner[operand] != NONE && owner[operand] != claimant;
                owner[operand] = claimant;
            }
        }
    }

    private void planSeparately() {
        int[] reachedBy = new int[tape.size];
        for (int root = 0; root < tape.size; root++) {
            if (!isRoot[root]) {
                continue;
            }
            int last = root;
            for (int slot = root; slot >= tape.sharedStart; slot--) {
                if (slot == root || (reachedBy[slot] == root && tape.varies[slot] && !isRoot[slot])) {
                    next[last] = slot;
                    last = slot;
                    for (int e = tape.edgeStart[slot]; e < tape.smoothEnd(slot); e++) {
                        reachedBy[tape.operand[e]] = root;
                    }
                }
            }
            next[last] = NONE;
            addRoot(root);
        }
    }

    private void addRoot(int root) {
        Checkpoint.reach(roots.size());
        rootOf[root] = roots.size();
        roots.add(root);
        int firstStep = steps.size();
        int firstEntry = variables.size();
        if (root < tape.variableCount) {
            variables.add(root);
        } else {
            for (int slot = root; slot != NONE; slot = next[slot]) {
                steps.add(slot);
            }
        }
        int passEnd = steps.size();
        for (int k = firstStep; k < passEnd; k++) {
            meetOperands(steps.get(k));
        }
        variables.sortFrom(firstEntry);
        stepStart.add(steps.size());
        entryStart.add(variables.size());
        SizeLimits.checkDerivative(variables.size(), purpose);
    }

    private void meetOperands(int slot) {
        int end = tape.smoothEnd(slot);
        for (int e = tape.edgeStart[slot]; e < end; e++) {
            int operand = tape.operand[e];
            if (operand < tape.variableCount) {
                meetVariable(operand);
            } else if (isRoot[operand] && metBy[operand] != roots.size()) {
                metBy[operand] = roots.size();
                int earlier = rootOf[operand];
                steps.add(~earlier);
                for (int k = entryStart.get(earlier); k < entryStart.get(earlier + 1); k++) {
                    meetVariable(variables.get(k));
                }
            }
        }
    }

    private void meetVariable(int variable) {
        if (metBy[variable] != roots.size()) {
            metBy[variable] = roots.size();
            variables.add(variable);
        }
    }
}
