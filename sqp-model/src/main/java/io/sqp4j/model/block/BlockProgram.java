package io.sqp4j.model.block;

import io.sqp4j.Sparsity;
import io.sqp4j.model.tape.Evaluator;
import io.sqp4j.model.tape.Program;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.spi.support.SumOfSquares.Weighting;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Functions as the sum of linear terms, blocks and a remainder. Kernels and patterns are made on first use. */
final class BlockProgram implements Program {
    private static final long serialVersionUID = 1;

    final int variableCount;
    final int parameterCount;
    final int constraintCount;
    final LinearTerms linear;
    final Block[] blocks;
    final Remainder remainder;

    private final byte[] degrees;
    private transient @Nullable List<Pass> valuePasses;
    private transient @Nullable List<Pass> gradientPasses;
    private transient @Nullable Map<Weighting, List<Pass>> normalPasses;
    private transient @Nullable Assembly jacobian;
    private transient @Nullable Assembly hessian;

    BlockProgram(Tape tape, List<Block> blocks, Remainder remainder) {
        variableCount = tape.variableCount;
        parameterCount = tape.parameterCount;
        constraintCount = tape.constraintCount;
        linear = new LinearTerms(tape);
        this.blocks = blocks.toArray(new Block[0]);
        this.remainder = remainder;
        degrees = new byte[constraintCount + 1];
        for (int function = 0; function < degrees.length; function++) {
            degrees[function] = tape.degree[tape.functionSlot(function)];
        }
    }

    @Override
    public int degreeOf(int function) {
        return degrees[function];
    }

    @Override
    public Sparsity jacobianPattern() {
        return jacobian().pattern();
    }

    @Override
    public Sparsity hessianPattern() {
        return hessian().pattern();
    }

    @Override
    public Evaluator newEvaluator(double[] parameters) {
        return new BlockEvaluator(this, parameters);
    }

    /** Returns a pass for each block, in order, which adds to the values of the functions. */
    synchronized List<Pass> valuePasses() {
        if (valuePasses == null) {
            List<Pass> passes = new ArrayList<>();
            for (int b = 0; b < blocks.length; b++) {
                passes.add(new Pass(this, b, Pass.Order.VALUE, blocks[b].functions()));
            }
            valuePasses = passes;
        }
        return valuePasses;
    }

    /** Returns the passes that add to the objective's gradient. */
    synchronized List<Pass> gradientPasses() {
        if (gradientPasses == null) {
            List<Pass> passes = new ArrayList<>();
            for (int b = 0; b < blocks.length; b++) {
                if (blocks[b].isOfObjective()) {
                    passes.add(new Pass(this, b, Pass.Order.FIRST, blocks[b].gradientVariables()));
                }
            }
            gradientPasses = passes;
        }
        return gradientPasses;
    }

    /** Returns the passes that add to the objective's normal matrix. */
    synchronized List<Pass> normalPasses(Weighting weighting) {
        if (normalPasses == null) {
            normalPasses = new EnumMap<>(Weighting.class);
        }
        List<Pass> passes = normalPasses.get(weighting);
        if (passes == null) {
            passes = hessian().passes.stream()
                    .filter(pass -> blocks[pass.block].isOfObjective())
                    .map(pass -> new Pass(this, pass.block, pass.order, pass.targets, weighting))
                    .toList();
            normalPasses.put(weighting, passes);
        }
        return passes;
    }

    synchronized Assembly jacobian() {
        if (jacobian == null) {
            jacobian = new Assembly(this, false);
        }
        return jacobian;
    }

    synchronized Assembly hessian() {
        if (hessian == null) {
            hessian = new Assembly(this, true);
        }
        return hessian;
    }
}
