package io.sqp4j.model.control;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.spi.support.StageLayout.Penalty;

/** A path, initial or terminal constraint of an {@link OptimalControl}. It is hard until it is made soft. */
public final class PathConstraint {
    enum Scope {
        INITIAL,
        PATH,
        TERMINAL
    }

    final String name;
    final int row;
    final Scope scope;
    Penalty penalty = Penalty.HARD;

    PathConstraint(String name, int row, Scope scope) {
        this.name = name;
        this.row = row;
        this.scope = scope;
    }

    /**
     * Allows a violation v at the cost of weight × v at each node. The constraint still holds wherever it can, if the
     * weight is above its multiplier.
     *
     * @throws InvalidProblemException unless the weight is finite and positive
     */
    public PathConstraint soft(double weight) {
        return soft(weight, 0);
    }

    /**
     * Allows a violation v at the cost of linear × v + quadratic × v² at each node.
     *
     * @throws InvalidProblemException if a weight is negative or not finite, or both are 0
     */
    public PathConstraint soft(double linear, double quadratic) {
        if (!(linear >= 0 && quadratic >= 0 && linear + quadratic > 0 && Double.isFinite(linear + quadratic))) {
            throw new InvalidProblemException("the weights of soft constraint " + name + " are " + linear + " and "
                    + quadratic + "; they must be finite and not negative, and one must be positive");
        }
        penalty = new Penalty(linear, quadratic);
        return this;
    }

    @Override
    public String toString() {
        return name;
    }
}
