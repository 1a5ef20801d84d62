package io.sqp4j.model;

import io.sqp4j.Decision;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.Table;

/** An unknown of a {@link Model}. It is free and starts at 0 until told otherwise. */
public final class Variable extends Expression {
    final Definition definition;
    private final int index;

    Variable(Definition definition, int index) {
        super(definition.graph, definition.variables.nodes.get(index));
        this.definition = definition;
        this.index = index;
    }

    /**
     * Sets both bounds, either of which may be infinite, and returns this variable.
     *
     * @throws InvalidProblemException if they are crossed or NaN
     */
    public Variable bounds(double lower, double upper) {
        if (!Checks.areBounds(lower, upper)) {
            throw Checks.badBounds("variable", name(), lower, upper);
        }
        table().setBounds(index, lower, upper);
        return this;
    }

    /** Sets the lower bound and returns this variable. */
    public Variable lowerBound(double lower) {
        return bounds(lower, table().upper.get(index));
    }

    /** Sets the upper bound and returns this variable. */
    public Variable upperBound(double upper) {
        return bounds(table().lower.get(index), upper);
    }

    /** Makes this an integer, and returns it. Solving then needs sqp-discrete, as for every {@link Decision}. */
    public Variable integer() {
        return multipleOf(1);
    }

    /** Makes this an integer with its bounds narrowed to 0 and 1, and returns it. */
    public Variable binary() {
        return bounds(
                        Math.max(0, table().lower.get(index)),
                        Math.min(1, table().upper.get(index)))
                .integer();
    }

    /** Makes this a whole multiple of a finite, positive lot size, and returns it. */
    public Variable multipleOf(double lot) {
        definition.decisions.add(Decision.multipleOf(index, Checks.positive("the lot size of variable", this, lot)));
        return this;
    }

    /**
     * Makes this either 0 or between two numbers of one sign, and returns it. Its bounds become the range that holds both cases.
     *
     * @throws InvalidProblemException if the numbers are crossed or NaN, or 0 lies between them
     */
    public Variable semicontinuous(double lower, double upper) {
        if (!Checks.areBounds(lower, upper)) {
            throw Checks.badBounds("variable", name(), lower, upper);
        }
        if (lower <= 0 && upper >= 0) {
            throw new InvalidProblemException("the range of semi-continuous variable " + name() + ", from " + lower
                    + " to " + upper + ", includes 0; for a gap on both sides of 0, use bounds and minimumSize");
        }
        return bounds(Math.min(lower, 0), Math.max(upper, 0)).minimumSize(Math.max(lower, -upper));
    }

    /** Makes this either 0 or at least so large in magnitude, within its bounds, and returns it. */
    public Variable minimumSize(double size) {
        Checks.positive("the minimum size of variable", this, size);
        definition.decisions.add(Decision.semicontinuous(index, size));
        return this;
    }

    /** Sets the finite value that a solve starts from, and returns this variable. */
    public Variable start(double value) {
        table().values.set(index, Checks.finite("the start of variable", this, value));
        definition.hasChosenStart = true;
        return this;
    }

    /** Sets a finite estimate of the bound multiplier for a solve to start from, and returns this variable. */
    public Variable startMultiplier(double value) {
        table().boundMultipliers.set(index, Checks.finite("the start multiplier of variable", this, value));
        return this;
    }

    /**
     * Declares the magnitude that this variable ordinarily has, or 0 for none, and returns it. This is rarely needed.
     *
     * @throws InvalidProblemException if the size is negative or not finite
     */
    public Variable typicalSize(double size) {
        table().sizes.set(index, Checks.typicalSize("variable", this, size));
        return this;
    }

    /** Returns the position in x: variables are numbered from 0 as they are made. */
    public int index() {
        return index;
    }

    /** Returns the name. */
    public String name() {
        return table().names.get(index);
    }

    @Override
    public String toString() {
        return name();
    }

    private Table table() {
        return definition.variables;
    }
}
