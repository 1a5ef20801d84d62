package io.sqp4j.model.block;

import io.sqp4j.model.kernel.Instances;
import io.sqp4j.model.smoothing.TapeResiduals;
import io.sqp4j.model.tape.Program;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.spi.support.ResidualGradients.Gradient;
import io.sqp4j.spi.support.ResidualGradients.Rows;
import io.sqp4j.spi.support.ResidualGradients.Term;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/** Lists the residuals of a program, one instance of a block at a time. */
public final class BlockResiduals {
    private BlockResiduals() {}

    /** Does what {@link TapeResiduals#linearize} does, for a tape or for blocks. */
    public static int linearize(Program program, double[] inputs, Rows rows) {
        if (!(program instanceof BlockProgram whole)) {
            return new TapeResiduals((Tape) program, true).linearize(inputs, rows);
        }
        Remainder rest = whole.remainder;
        int variables = rest.variables.length;
        int added = linearize(
                new TapeResiduals(rest.tape, true),
                new int[rest.tape.sharedStart],
                k -> k < variables ? rest.variables[k] : rest.parameters[k - variables],
                inputs,
                rows);
        for (Block block : whole.blocks) {
            added += block.isOfObjective() ? linearize(block.instances(), inputs, rows) : 0;
        }
        return added;
    }

    private static int linearize(Instances instances, double[] inputs, Rows rows) {
        Tape tape = instances.tape.withOwnNumbers();
        TapeResiduals residuals = new TapeResiduals(tape, false);
        int[] sources = new int[tape.sharedStart];
        int added = 0;
        for (int next = 0; next < instances.count; next++) {
            int instance = next;
            instances.writeNumbers(instance, tape);
            added += linearize(residuals, sources, k -> instances.sources[k].get(instance), inputs, rows);
        }
        return added;
    }

    private static int linearize(
            TapeResiduals residuals, int[] sources, IntUnaryOperator sourceOf, double[] inputs, Rows rows) {
        Arrays.setAll(sources, sourceOf);
        double[] own = new double[sources.length];
        Arrays.setAll(own, k -> inputs[sources[k]]);
        return residuals.linearize(own, new Rows() {
            @Override
            public void add(Gradient row, double slope, double curvature, double score) {
                rows.add(renumbered(row, sources), slope, curvature, score);
            }

            @Override
            public void add(Term term) {
                rows.add(term);
            }
        });
    }

    private static Gradient renumbered(Gradient row, int[] sources) {
        int[] variables = new int[row.variables().length];
        Arrays.setAll(variables, k -> sources[row.variables()[k]]);
        Arrays.sort(variables);
        double[] slopes = new double[variables.length];
        for (int k = 0; k < slopes.length; k++) {
            slopes[Arrays.binarySearch(variables, sources[row.variables()[k]])] = row.slopes()[k];
        }
        return new Gradient(row.value(), variables, slopes);
    }
}
