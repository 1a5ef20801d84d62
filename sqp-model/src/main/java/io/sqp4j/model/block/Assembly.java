package io.sqp4j.model.block;

import io.sqp4j.Sparsity;
import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.kernel.Indices;
import io.sqp4j.model.tape.GradientPlan;
import io.sqp4j.spi.support.Checkpoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The pattern of the Jacobian or the Hessian of a {@link BlockProgram}, and where each of its parts adds to it. */
final class Assembly {
    final List<Pass> passes = new ArrayList<>();

    /** The position of each entry of the remainder's matrix. */
    final int[] remainderPositions;

    /** The position of each linear term of the constraints. Empty for a Hessian. */
    final int[] linearPositions;

    private final int[] rowStart;
    private final int[] columns;

    Assembly(BlockProgram program, boolean isHessian) {
        LinearTerms linear = program.linear;
        int linearCount = isHessian ? 0 : linear.firstOfObjective;
        Entries entries = new Entries(isHessian);
        int remainderEnd = entries.addRemainder(program.remainder);
        entries.rows.addAll(linear.functions, linearCount);
        entries.columns.addAll(linear.variables, linearCount);
        int[][] starts = new int[program.blocks.length][];
        for (int b = 0; b < starts.length; b++) {
            starts[b] = entries.addBlock(program.blocks[b]);
        }
        MergedPattern merged = new MergedPattern(
                entries.rows.toArray(),
                entries.columns.toArray(),
                isHessian ? program.variableCount : program.constraintCount,
                program.variableCount,
                isHessian ? "Hessian" : "Jacobian");
        rowStart = merged.rowStart;
        columns = merged.columns;
        remainderPositions = Arrays.copyOf(merged.positions, remainderEnd);
        linearPositions = Arrays.copyOfRange(merged.positions, remainderEnd, remainderEnd + linearCount);
        for (int b = 0; b < starts.length; b++) {
            Checkpoint.reach();
            int[] start = starts[b];
            Indices[] targets = new Indices[start.length - 1];
            for (int k = 0; k < targets.length; k++) {
                targets[k] = new Indices(Arrays.copyOfRange(merged.positions, start[k], start[k + 1]));
            }
            if (targets.length > 0) {
                passes.add(new Pass(program, b, isHessian ? Pass.Order.SECOND : Pass.Order.FIRST, targets));
            }
        }
    }

    int size() {
        return columns.length;
    }

    Sparsity pattern() {
        return GradientPlan.patternOf(rowStart, columns);
    }

    /** The entries of all parts in the model's indices, with repeats. */
    private static final class Entries {
        final IntList rows = new IntList(0);
        final IntList columns = new IntList(0);
        private final boolean isHessian;

        Entries(boolean isHessian) {
            this.isHessian = isHessian;
        }

        void add(int row, int column) {
            Checkpoint.reach(rows.size());
            boolean isAbove = isHessian && column > row;
            rows.add(isAbove ? column : row);
            columns.add(isAbove ? row : column);
        }

        /** Returns the end of the remainder's entries. */
        int addRemainder(Remainder remainder) {
            Sparsity pattern = isHessian ? remainder.tape.hessianPattern() : remainder.tape.jacobianPattern();
            int[] rowOf = isHessian ? remainder.variables : remainder.constraints;
            for (int k = 0; k < pattern.size(); k++) {
                add(rowOf[pattern.row(k)], remainder.variables[pattern.column(k)]);
            }
            return rows.size();
        }

        /** Returns where the instances of each of the expression's entries start, and where the last end. */
        int[] addBlock(Block block) {
            if (!isHessian && block.isOfObjective()) {
                return new int[1];
            }
            Indices[] sources = block.instances().sources;
            Indices[] rowOf = isHessian ? sources : block.functions();
            Sparsity pattern = isHessian
                    ? block.instances().tape.hessianPattern()
                    : block.instances().tape.jacobianPattern();
            int[] starts = new int[pattern.size() + 1];
            starts[0] = rows.size();
            for (int k = 0; k < pattern.size(); k++) {
                Indices row = rowOf[pattern.row(k)];
                Indices column = sources[pattern.column(k)];
                for (int instance = 0; instance < Math.max(row.size(), column.size()); instance++) {
                    add(row.get(instance), column.get(instance));
                }
                starts[k + 1] = rows.size();
            }
            return starts;
        }
    }
}
