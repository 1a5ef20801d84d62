package io.sqp4j.model.graph;

import java.io.Serializable;
import java.util.function.IntToDoubleFunction;

/** How many residuals a model has declared. A tape cannot tell, since it merges equal ones and folds constant ones. */
public final class DeclaredResiduals implements Serializable {
    private static final long serialVersionUID = 1;

    private final int count;
    private final int[] weights;

    /** Keeps the number of residuals with a fixed positive weight, and the parameter that weighs each other one. */
    public DeclaredResiduals(int count, int... weights) {
        this.count = count;
        this.weights = weights;
    }

    /** Returns how many have a positive weight, given the parameters' values. */
    public int count(IntToDoubleFunction parameters) {
        int total = count;
        for (int weight : weights) {
            total += parameters.applyAsDouble(weight) > 0 ? 1 : 0;
        }
        return total;
    }
}
