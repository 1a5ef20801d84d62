package io.sqp4j.model;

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
     * @throws io.sqp4j.InvalidProblemException if they are crossed or NaN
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
     * @throws io.sqp4j.InvalidProblemException if the size is negative or not finite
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
