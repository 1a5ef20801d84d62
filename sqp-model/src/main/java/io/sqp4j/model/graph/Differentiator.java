package io.sqp4j.model.graph;

/** Differentiates one call of an {@link External} function, on one thread. It may learn from the points that it sees. */
public interface Differentiator {
    /** Writes the gradient, given the finite value there. Entries for arguments that are not wanted may be left as 0. */
    void gradient(double[] arguments, double value, boolean[] wanted, double[] gradient);

    /** Writes the lower triangle of the Hessian by rows, at the arguments of the last gradient. */
    void hessian(double[] arguments, double value, boolean[] wanted, double[] hessian);
}
