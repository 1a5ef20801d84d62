package io.sqp4j.model.graph;

import java.io.Serializable;

/** A function that is Java code and not an expression. It is NaN where it is undefined, and changes no argument. */
public interface External extends Serializable {
    /** Returns what to call it in a message. */
    String name();

    int arity();

    /** Returns whether the user wrote its gradient. */
    default boolean hasUsersDerivatives() {
        return false;
    }

    /** Returns whether it may depend on data that change between solves. */
    default boolean mayReadData() {
        return false;
    }

    double value(double[] arguments);

    Differentiator newDifferentiator();
}
