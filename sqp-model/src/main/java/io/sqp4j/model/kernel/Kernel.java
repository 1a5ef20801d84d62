package io.sqp4j.model.kernel;

import static io.sqp4j.model.kernel.Code.NONE;

import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.kernel.Code.Node;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The instructions that some outputs need, on numbered registers. Uniform ones form a prologue, which runs once for all
 * instances. The first registers are the columns of data, and then the columns that keep costly values. The others are
 * reused as soon as they are free, so that they stay in the cache. Immutable.
 */
public final class Kernel {
    /** An instruction on registers. An operand that is not used names the result. */
    record Step(Instruction instruction, byte op, int result, int a, int b, int c, int d, double number) {}

    /** An elementary function takes about as long as this many vectorised multiplications. */
    private static final int FUNCTION_COST = 30;

    private static final int FOR_GOOD = Integer.MAX_VALUE;

    final Step[] prologue;
    final Step[] body;

    /** The uniform registers that are read in every lane. */
    final int[] broadcasts;

    final int[] outputs;
    final int columnCount;
    final int keptCount;
    final int registerCount;
    private final int cost;

    /**
     * Schedules code.
     *
     * @param kept the values that are kept in columns
     * @param keptAreKnown whether another kernel has computed those
     */
    Kernel(Code code, int[] results, int columnCount, int[] kept, boolean keptAreKnown) {
        this.columnCount = columnCount;
        keptCount = kept.length;
        List<Node> nodes = code.nodes;
        int[] register = new int[nodes.size()];
        Arrays.fill(register, NONE);
        for (int k = 0; k < kept.length; k++) {
            register[kept[k]] = columnCount + k;
        }
        int[] lastUse = lastUses(nodes, results, register, keptAreKnown);
        List<Step> once = new ArrayList<>();
        List<Step> each = new ArrayList<>();
        IntList free = new IntList(0);
        int count = columnCount + keptCount;
        for (int value = 0; value < register.length; value++) {
            Node node = nodes.get(value);
            if (node.instruction() == Instruction.COLUMN) {
                register[value] = (int) node.number();
            } else if (lastUse[value] > 0 && !(keptAreKnown && register[value] != NONE)) {
                freeOperands(nodes, value, lastUse, register, free);
                if (register[value] == NONE) {
                    register[value] = node.uniform() || free.size() == 0 ? count++ : free.pop();
                }
                (node.uniform() ? once : each).add(stepOf(node, register[value], register));
            }
        }
        registerCount = count;
        prologue = once.toArray(new Step[0]);
        body = each.toArray(new Step[0]);
        outputs = new int[results.length];
        for (int k = 0; k < outputs.length; k++) {
            outputs[k] = register[results[k]];
        }
        broadcasts = findBroadcasts();
        int work = 0;
        for (Step step : body) {
            work += Op.isCurved(step.op()) ? FUNCTION_COST : 1;
        }
        cost = work;
    }

    /** Returns the work for each instance, in multiplications. */
    public int cost() {
        return cost;
    }

    /** Returns how many columns of costly values the kernels of this expression share. */
    public int keptCount() {
        return keptCount;
    }

    /** Returns the last node to read each value, or 0 for a value that is not needed. */
    private static int[] lastUses(List<Node> nodes, int[] results, int[] register, boolean keptAreKnown) {
        int[] lastUse = new int[nodes.size()];
        for (int result : results) {
            lastUse[result] = FOR_GOOD;
        }
        for (int value = lastUse.length - 1; value >= 0; value--) {
            if (lastUse[value] == 0 || (keptAreKnown && register[value] != NONE)) {
                continue;
            }
            for (int position = 0; position < Node.OPERANDS; position++) {
                int operand = nodes.get(value).operand(position);
                if (operand != NONE) {
                    lastUse[operand] = Math.max(lastUse[operand], value);
                }
            }
        }
        return lastUse;
    }

    /** A result may take an operand's register, as no lane is written before it is read. */
    private void freeOperands(List<Node> nodes, int value, int[] lastUse, int[] register, IntList free) {
        for (int position = 0; position < Node.OPERANDS; position++) {
            int operand = nodes.get(value).operand(position);
            if (operand != NONE
                    && lastUse[operand] == value
                    && register[operand] >= columnCount + keptCount
                    && !nodes.get(operand).uniform()) {
                free.add(register[operand]);
                lastUse[operand] = FOR_GOOD;
            }
        }
    }

    private static Step stepOf(Node node, int result, int[] register) {
        int[] operands = new int[Node.OPERANDS];
        for (int k = 0; k < operands.length; k++) {
            operands[k] = node.operand(k) == NONE ? result : register[node.operand(k)];
        }
        return new Step(
                node.instruction(),
                node.op(),
                result,
                operands[0],
                operands[1],
                operands[2],
                operands[3],
                node.number());
    }

    private int[] findBroadcasts() {
        boolean[] readInFull = new boolean[registerCount];
        for (Step step : body) {
            readInFull[step.a()] |= !step.instruction().hasScalarOperand();
            readInFull[step.b()] = true;
            readInFull[step.c()] = true;
            readInFull[step.d()] = true;
        }
        for (int output : outputs) {
            readInFull[output] = true;
        }
        IntList found = new IntList(0);
        for (Step step : prologue) {
            if (readInFull[step.result()]) {
                found.add(step.result());
            }
        }
        return found.toArray();
    }
}
