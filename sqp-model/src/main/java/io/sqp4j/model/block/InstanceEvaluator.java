package io.sqp4j.model.block;

import io.sqp4j.model.kernel.Instances;
import io.sqp4j.model.tape.ScalarEvaluator;
import io.sqp4j.model.tape.Tape;

/**
 * Evaluates a block one instance at a time, on its tape. That is slow, but it knows when an undefined number plays no
 * part, and it can differentiate by a parameter.
 */
final class InstanceEvaluator {
    private final Block block;
    private final Instances instances;
    private final double[] inputs;
    private final Tape tape;
    private final ScalarEvaluator evaluator;
    private final double[] x;
    private final double[] weights;

    InstanceEvaluator(Block block, double[] inputs) {
        this.block = block;
        this.inputs = inputs;
        instances = block.instances();
        tape = instances.tape.withOwnNumbers();
        evaluator = new ScalarEvaluator(tape, new double[tape.parameterCount]);
        x = new double[tape.variableCount];
        weights = new double[tape.constraintCount];
    }

    /** Adds what a pass of first or second derivatives would add for some instances. */
    void addDerivatives(Pass pass, int first, int count, double[] target) {
        double[] entries = new double[pass.targets.length];
        for (int instance = first; instance < first + count; instance++) {
            load(instance);
            if (pass.order == Pass.Order.FIRST) {
                evaluator.jacobian(entries);
            } else if (pass.weighting != null) {
                evaluator.normalMatrix(pass.weighting, 0, weights, entries);
            } else {
                evaluator.hessian(0, weights, entries);
            }
            for (int k = 0; k < entries.length; k++) {
                target[pass.targets[k].get(instance)] += entries[k];
            }
        }
    }

    /** Adds the derivatives of the Lagrangian's gradient and of the functions by one of the inputs, a parameter. */
    void addRates(int input, double[] gradientRate, double[] functionRate) {
        double[] ownGradientRate = new double[x.length];
        double[] outputRate = new double[weights.length];
        for (int parameter = 0; parameter < tape.parameterCount; parameter++) {
            for (int instance = 0; instance < instances.count; instance++) {
                if (instances.sources[x.length + parameter].get(instance) != input) {
                    continue;
                }
                load(instance);
                evaluator.parameterDerivatives(parameter, weights, ownGradientRate, outputRate);
                for (int j = 0; j < x.length; j++) {
                    gradientRate[instances.sources[j].get(instance)] += ownGradientRate[j];
                }
                for (int i = 0; i < outputRate.length; i++) {
                    functionRate[instances.weightOf(i).get(instance) - block.firstWeight()] += outputRate[i];
                }
            }
        }
    }

    private void load(int instance) {
        instances.writeNumbers(instance, tape);
        evaluator.reloadNumbers();
        for (int j = 0; j < x.length; j++) {
            x[j] = inputs[instances.sources[j].get(instance)];
        }
        evaluator.moveTo(x);
        for (int p = 0; p < tape.parameterCount; p++) {
            evaluator.setParameter(p, inputs[instances.sources[x.length + p].get(instance)]);
        }
        for (int i = 0; i < weights.length; i++) {
            weights[i] = inputs[instances.weightOf(i).get(instance)];
        }
    }
}
