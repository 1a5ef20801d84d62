package io.sqp4j.model.kernel;

import static io.sqp4j.model.kernel.Code.NONE;

import io.sqp4j.model.graph.Derivatives;
import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.tape.Couplings;
import io.sqp4j.model.tape.GradientPlan;
import io.sqp4j.model.tape.HessianPlan;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.spi.support.SumOfSquares.Weighting;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Makes the kernels of an expression, by following its tape's plans with code in place of numbers. A kernel's outputs
 * are therefore in the order of the tape's own patterns. Where an output's target is uniform, it is totalled.
 *
 * <p>The code multiplies plainly, so a NaN in an untaken branch reaches the output. If an output is finite, it is right.
 */
public final class KernelCompiler {
    private final Instances instances;
    private final Tape tape;
    private final SlotCode slots;
    private final Code code;
    private final int[] kept;
    private final int[] adjoint;

    private KernelCompiler(Instances instances) {
        this.instances = instances;
        tape = instances.tape;
        slots = new SlotCode(instances);
        code = slots.code;
        kept = costlyValues();
        adjoint = absent(tape.size);
    }

    /** Returns the kernel of the outputs' values. The other kernels rely on what it keeps. */
    public static Kernel values(Instances instances, Indices[] targets) {
        KernelCompiler compiler = new KernelCompiler(instances);
        int[] results = new int[targets.length];
        for (int output = 0; output < results.length; output++) {
            results[output] = compiler.slots.value(instances.tape.constraintSlot(output));
        }
        return compiler.schedule(results, targets, false);
    }

    /** Returns the kernel of the outputs' gradients. */
    public static Kernel jacobian(Instances instances, Indices[] targets) {
        KernelCompiler compiler = new KernelCompiler(instances);
        int[] entries = compiler.gradients(instances.tape.jacobianPlan());
        int[] results = Arrays.copyOfRange(entries, entries.length - targets.length, entries.length);
        return compiler.schedule(results, targets, true);
    }

    /** Returns the kernel of the weighted sum of the outputs' Hessians, or with a weighting, of their normal matrices. */
    public static Kernel hessian(Instances instances, Indices[] targets, @Nullable Weighting weighting) {
        KernelCompiler compiler = new KernelCompiler(instances);
        HessianPlan plan = instances.tape.hessianPlan();
        int[] entries = compiler.gradients(plan.gradients);
        int[] weights = weighting == null ? compiler.weights(plan) : compiler.lossWeights(plan, weighting);
        return compiler.schedule(compiler.outerProducts(plan, entries, weights), targets, true);
    }

    private static int[] absent(int count) {
        int[] values = new int[count];
        Arrays.fill(values, NONE);
        return values;
    }

    /** Elementary functions take most of the time, so they are computed once for each point. */
    private int[] costlyValues() {
        IntList costly = new IntList(0);
        for (int value = 0; value < code.nodes.size(); value++) {
            Code.Node node = code.nodes.get(value);
            if (!node.uniform() && Op.isCurved(node.op())) {
                costly.add(value);
            }
        }
        return costly.toArray();
    }

    private Kernel schedule(int[] results, Indices[] targets, boolean keptAreKnown) {
        for (int k = 0; k < results.length; k++) {
            int result = results[k] == NONE ? code.constant(0) : results[k];
            results[k] = targets[k].isUniform() ? code.total(result) : result;
        }
        return new Kernel(code, results, instances.columns[0].length, kept, keptAreKnown);
    }

    private int[] gradients(GradientPlan plan) {
        int[] entries = new int[plan.variables.length];
        for (int root = 0; root < plan.roots.length; root++) {
            adjoint[plan.roots[root]] = code.one;
            for (int k = plan.stepStart[root]; k < plan.stepStart[root + 1]; k++) {
                int step = plan.steps[k];
                if (step >= 0) {
                    push(step);
                } else {
                    pushGradient(plan, ~step, entries);
                }
                adjoint[step >= 0 ? step : plan.roots[~step]] = NONE;
            }
            for (int k = plan.entryStart[root]; k < plan.entryStart[root + 1]; k++) {
                entries[k] = adjoint[plan.variables[k]];
                adjoint[plan.variables[k]] = NONE;
            }
        }
        return entries;
    }

    private void push(int slot) {
        for (int e = tape.edgeStart[slot]; e < tape.smoothEnd(slot); e++) {
            int operand = tape.operand[e];
            if (tape.varies[operand] && adjoint[slot] != NONE) {
                adjoint[operand] = code.multiplyAdd(adjoint[slot], slots.partial(slot, e), adjoint[operand]);
            }
        }
    }

    private void pushGradient(GradientPlan plan, int root, int[] entries) {
        for (int k = plan.entryStart[root]; k < plan.entryStart[root + 1]; k++) {
            int variable = plan.variables[k];
            adjoint[variable] = code.multiplyAdd(adjoint[plan.roots[root]], entries[k], adjoint[variable]);
        }
    }

    private void seedOutputs() {
        for (int output = 0; output < tape.constraintCount; output++) {
            boolean uniform = instances.weightOf(output).isUniform();
            adjoint[tape.constraintSlot(output)] = code.leaf(Instruction.GATHER, tape.sharedStart + output, uniform);
        }
    }

    /** Returns the W of a normal matrix GᵀWG, by a reverse pass that stops at the losses of single residuals. */
    private int[] lossWeights(HessianPlan plan, Weighting weighting) {
        seedOutputs();
        int[] scale = linkScales(plan.links);
        int[] weights = absent(plan.couplings.weightCount);
        for (int slot = tape.size - 1; slot >= tape.sharedStart; slot--) {
            boolean isBlock = tape.isBlockLoss(slot);
            if (!Op.isLoss(tape.op[slot])) {
                push(slot);
            }
            if (adjoint[slot] != NONE && (isBlock ? weighting != Weighting.REWEIGHTED : Op.isLoss(tape.op[slot]))) {
                int residual = tape.operand[tape.edgeStart[slot]];
                int factor = slots.lossFactor(slot, weighting);
                addWeight(weights, plan.baseRoot[residual], slot, factor, scale[residual], scale[residual]);
            }
        }
        return weights;
    }

    /** Returns the W of H = GᵀWG. */
    private int[] weights(HessianPlan plan) {
        seedOutputs();
        for (int slot = tape.size - 1; slot >= tape.sharedStart; slot--) {
            push(slot);
        }
        int[] scale = linkScales(plan.links);
        int[] weights = absent(plan.couplings.weightCount);
        for (int k = 0; k < plan.curved.length; k++) {
            int slot = plan.curved[k];
            byte op = tape.op[slot];
            int left = tape.operand[tape.edgeStart[slot]];
            if (!Op.isBinary(op)) {
                addWeight(weights, plan.baseRoot[left], slot, slots.curvature(slot), scale[left], scale[left]);
                continue;
            }
            int right = tape.operand[tape.edgeStart[slot] + 1];
            if (Derivatives.curvesLeft(op) && tape.varies[left]) {
                int curvature = slots.curvature(slot, Instruction.LEFT_CURVATURE);
                addWeight(weights, plan.baseRoot[left], slot, curvature, scale[left], scale[left]);
            }
            if (Derivatives.curvesRight(op) && tape.varies[right]) {
                int curvature = slots.curvature(slot, Instruction.RIGHT_CURVATURE);
                addWeight(weights, plan.baseRoot[right], slot, curvature, scale[right], scale[right]);
            }
            if (plan.couplings.mixedWeight[k] != Couplings.NONE) {
                int factor = plan.baseRoot[left] == plan.baseRoot[right] ? 2 : 1;
                int curvature = code.scale(factor, slots.curvature(slot, Instruction.MIXED_CURVATURE));
                addWeight(weights, plan.couplings.mixedWeight[k], slot, curvature, scale[left], scale[right]);
            }
        }
        return weights;
    }

    private int[] linkScales(int[] links) {
        int[] scale = new int[tape.size];
        Arrays.fill(scale, code.one);
        for (int k = links.length - 1; k >= 0; k--) {
            int link = links[k];
            scale[link] = NONE;
            for (int e = tape.edgeStart[link]; e < tape.smoothEnd(link); e++) {
                if (tape.varies[tape.operand[e]]) {
                    scale[link] = code.multiplyAdd(slots.partial(link, e), scale[tape.operand[e]], scale[link]);
                }
            }
        }
        return scale;
    }

    private void addWeight(int[] weights, int index, int slot, int curvature, int leftScale, int rightScale) {
        int factor = code.multiply(curvature, code.multiply(leftScale, rightScale));
        weights[index] = code.multiplyAdd(adjoint[slot], factor, weights[index]);
    }

    /** Adds, for each row g of G, the lower triangle of its outer product with the same row of WG. */
    private int[] outerProducts(HessianPlan plan, int[] entries, int[] weights) {
        GradientPlan gradients = plan.gradients;
        Couplings couplings = plan.couplings;
        int[] results = absent(plan.size());
        for (int root = 0; root < gradients.roots.length; root++) {
            int[] weighted = absent(tape.variableCount);
            for (int t = couplings.rowStart[root]; t < couplings.rowStart[root + 1]; t++) {
                int partner = couplings.partner[t];
                for (int k = gradients.entryStart[partner]; k < gradients.entryStart[partner + 1]; k++) {
                    int column = gradients.variables[k];
                    weighted[column] =
                            code.multiplyAdd(weights[couplings.weightOfEntry[t]], entries[k], weighted[column]);
                }
            }
            for (int k = gradients.entryStart[root]; k < gradients.entryStart[root + 1]; k++) {
                int row = gradients.variables[k];
                for (int p = plan.rowStart[row]; p < plan.rowStart[row + 1]; p++) {
                    results[p] = code.multiplyAdd(entries[k], weighted[plan.columns[p]], results[p]);
                }
            }
        }
        return results;
    }
}
