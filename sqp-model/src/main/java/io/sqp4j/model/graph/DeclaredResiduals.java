package io.sqp4j.model.graph;

import io.sqp4j.spi.support.StoredReader;
import io.sqp4j.spi.support.StoredWriter;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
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

    DeclaredResiduals plus(int more) {
        return new DeclaredResiduals(count + more, weights);
    }

    /** Returns how many have a positive weight, given the parameters' values. */
    public int count(IntToDoubleFunction parameters) {
        int total = count;
        for (int weight : weights) {
            total += parameters.applyAsDouble(weight) > 0 ? 1 : 0;
        }
        return total;
    }

    public void write(StoredWriter out) {
        out.writeInt(count);
        out.writeInts(weights);
    }

    /** Reads those of a model with so many parameters. */
    public static DeclaredResiduals read(StoredReader in, int parameters) throws IOException {
        DeclaredResiduals read = new DeclaredResiduals(in.readInt(), in.readInts());
        in.require(
                read.count >= 0 && Arrays.stream(read.weights).allMatch(weight -> weight >= 0 && weight < parameters),
                "a fit");
        return read;
    }
}
