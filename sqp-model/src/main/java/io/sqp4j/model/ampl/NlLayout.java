package io.sqp4j.model.ampl;

import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.tape.Tape;

/**
 * What a .nl file must declare about a tape. The format wants nonlinear variables and constraints first. We keep the
 * model's order instead, and declare as nonlinear all up to the last that is, so that an index means the same in both.
 */
final class NlLayout {
    /** The slots that are used more than once, in the format's order: shared, the constraints', the objective's. */
    final IntList defined = new IntList(0);

    final int[] definedNumber;
    final int definedInBoth;
    final int definedInConstraints;
    final int definedInObjective;
    final int nonlinearInConstraints;
    final int nonlinearInObjective;
    final int nonlinearConstraints;
    final int nonlinearObjectives;

    /** The variables of the objective's gradient, ascending. */
    final IntList gradientVariables = new IntList(0);

    private final Tape tape;
    private final int variables;
    private final int[] uses;

    /** Defined variables are numbered after all of the file's own, which may be more than the tape's. */
    NlLayout(Tape tape, int variables) {
        this.tape = tape;
        this.variables = variables;
        uses = new int[tape.size];
        definedNumber = new int[tape.size];
        boolean[] inObjective = reach(tape.objectiveSlot(), tape.constraintStart);
        boolean[] inConstraints = reach(tape.constraintSlot(0), tape.size);
        nonlinearInObjective = variablesUpToLast(inObjective);
        nonlinearInConstraints = variablesUpToLast(inConstraints);
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            if (inObjective[slot] || inConstraints[slot]) {
                for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
                    uses[tape.operand[e]]++;
                }
            }
        }
        definedInBoth = define(tape.sharedStart, tape.objectiveStart);
        definedInConstraints = define(tape.constraintStart, tape.size);
        definedInObjective = define(tape.objectiveStart, tape.constraintStart);
        int last = tape.constraintCount;
        while (last > 0 && !hasExpression(tape.constraintSlot(last - 1))) {
            last--;
        }
        nonlinearConstraints = last;
        nonlinearObjectives = hasExpression(tape.objectiveSlot()) ? 1 : 0;
        for (int e = tape.edgeStart[tape.objectiveSlot()]; e < tape.edgeStart[tape.constraintStart]; e++) {
            inObjective[tape.operand[e]] = true;
        }
        for (int j = 0; j < tape.variableCount; j++) {
            if (inObjective[j]) {
                gradientVariables.add(j);
            }
        }
    }

    /** Marks what the expressions of some functions use. Their terms in single variables are not in the expressions. */
    private boolean[] reach(int firstFunction, int end) {
        boolean[] reached = new boolean[tape.size];
        for (int slot = end - 1; slot >= tape.sharedStart; slot--) {
            boolean isFunction = slot >= firstFunction;
            reached[slot] |= isFunction;
            for (int e = tape.edgeStart[slot]; reached[slot] && e < tape.edgeStart[slot + 1]; e++) {
                reached[tape.operand[e]] |= !isFunction || tape.operand[e] >= tape.variableCount;
            }
        }
        return reached;
    }

    private int variablesUpToLast(boolean[] marked) {
        int count = tape.variableCount;
        while (count > 0 && !marked[count - 1]) {
            count--;
        }
        return count;
    }

    private int define(int from, int to) {
        int before = defined.size();
        for (int slot = from; slot < to; slot++) {
            if (uses[slot] > 1 && tape.degree[slot] > 0) {
                definedNumber[slot] = variables + defined.size();
                defined.add(slot);
            }
        }
        return defined.size() - before;
    }

    private boolean hasExpression(int function) {
        for (int e = tape.edgeStart[function]; e < tape.edgeStart[function + 1]; e++) {
            if (tape.operand[e] >= tape.variableCount) {
                return true;
            }
        }
        return tape.constant[function] != 0 && function != tape.objectiveSlot();
    }
}
