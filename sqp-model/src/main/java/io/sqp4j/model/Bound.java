package io.sqp4j.model;

import io.sqp4j.Problem;
import io.sqp4j.model.explain.Limits;

/** A bound on a variable or on a constraint, as a {@link Conflict} or a {@link Relaxation} names it. Immutable. */
public final class Bound {
    /** Which of the two bounds is meant. */
    public enum Side {
        /** The lower bound. */
        LOWER,
        /** The upper bound. */
        UPPER,
        /** Both: in a conflict, those of an equality or of a fixed variable. */
        BOTH
    }

    private final boolean isConstraint;
    private final int index;
    private final String name;
    private final Side side;
    private final double value;

    private Bound(Problem problem, Limits limits, int place, Side side) {
        isConstraint = place / 2 >= limits.variables;
        index = place / 2 - (isConstraint ? limits.variables : 0);
        name = isConstraint ? problem.constraintName(index) : problem.variableName(index);
        this.side = side;
        value = limits.bound(place);
    }

    /** Returns one side of some limits. */
    static Bound of(Problem problem, Limits limits, int side) {
        return new Bound(problem, limits, side, Limits.outward(side) > 0 ? Side.UPPER : Side.LOWER);
    }

    /** Does the same, but takes an equality as a whole. */
    static Bound member(Problem problem, Limits limits, int side) {
        return limits.isEquality(side / 2) ? new Bound(problem, limits, side, Side.BOTH) : of(problem, limits, side);
    }

    /** Returns whether this bounds a constraint, and not a variable. */
    public boolean isConstraint() {
        return isConstraint;
    }

    /** Returns the index of the constraint or the variable. */
    public int index() {
        return index;
    }

    /** Returns the name of the constraint or the variable. */
    public String name() {
        return name;
    }

    /** Returns which bound this is. */
    public Side side() {
        return side;
    }

    /** Returns the bound. */
    public double value() {
        return value;
    }

    /** Sets this side, and leaves the other as it is. */
    void setIn(ModelProblem problem) {
        Settings settings = isConstraint ? problem.constraints : problem.variables;
        double lower = side == Side.UPPER ? settings.lower(index) : value;
        double upper = side == Side.LOWER ? settings.upper(index) : value;
        if (isConstraint) {
            problem.setConstraintBounds(index, lower, upper);
        } else {
            problem.setVariableBounds(index, lower, upper);
        }
    }

    /** Returns the bound in words, such as {@code turnover <= 0.05}. */
    @Override
    public String toString() {
        return name + (side == Side.BOTH ? " = " : side == Side.LOWER ? " >= " : " <= ") + value;
    }
}
