package io.sqp4j.model.block;

import io.sqp4j.Sparsity;
import io.sqp4j.model.kernel.Indices;
import io.sqp4j.model.kernel.Instances;
import java.io.Serializable;

/**
 * The instances of one expression, which add either to the objective or to constraints.
 *
 * @param firstWeight where the weights start among an evaluator's inputs
 */
record Block(Instances instances, boolean isOfObjective, int firstWeight) implements Serializable {
    /** Returns the function that each output adds to. */
    Indices[] functions() {
        Indices[] functions = new Indices[instances.tape.constraintCount];
        for (int output = 0; output < functions.length; output++) {
            Indices weight = instances.weightOf(output);
            int[] indices = new int[weight.size()];
            for (int instance = 0; instance < indices.length; instance++) {
                indices[instance] = weight.get(instance) - firstWeight;
            }
            functions[output] = new Indices(indices);
        }
        return functions;
    }

    /** Returns the variable of each entry of the outputs' gradients. */
    Indices[] gradientVariables() {
        Sparsity pattern = instances.tape.jacobianPattern();
        Indices[] variables = new Indices[pattern.size()];
        for (int k = 0; k < variables.length; k++) {
            variables[k] = instances.sources[pattern.column(k)];
        }
        return variables;
    }
}
