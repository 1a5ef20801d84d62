package io.sqp4j.model;

import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.Op;
import org.jspecify.annotations.Nullable;

/**
 * A formula in the variables and parameters of one {@link Model}. Its meaning never changes: each method returns a new
 * expression. One that is used in several places is computed once. {@link Functions} has more operations.
 *
 * <p>Making an expression adds to its model, so do it from one thread at a time. Combining expressions of different
 * models, or passing NaN, throws {@link IllegalArgumentException}. Later releases may permit more subtypes.
 */
public sealed class Expression permits Variable, Parameter {
    /** Null for a plain number, which belongs to no model. */
    final @Nullable Graph graph;

    private final int node;
    private final double number;

    Expression(Graph graph, int node) {
        this.graph = graph;
        this.node = node;
        number = 0;
    }

    Expression(double number) {
        graph = null;
        node = 0;
        this.number = number;
    }

    /** Returns this + other. */
    public final Expression plus(Expression other) {
        return add(1, other);
    }

    /** Returns this + other. */
    public final Expression plus(double other) {
        return apply(Op.SHIFT, other);
    }

    /** Returns this - other. */
    public final Expression minus(Expression other) {
        return add(-1, other);
    }

    /** Returns this - other. */
    public final Expression minus(double other) {
        return plus(-other);
    }

    /** Returns this × other. */
    public final Expression times(Expression other) {
        return apply(Op.MULTIPLY, other);
    }

    /** Returns this × other. */
    public final Expression times(double other) {
        return apply(Op.SCALE, other);
    }

    /** Returns this / other. */
    public final Expression dividedBy(Expression other) {
        return apply(Op.DIVIDE, other);
    }

    /** Returns this / other. */
    public final Expression dividedBy(double other) {
        return apply(Op.DIVIDE_BY, other);
    }

    /** Returns this to a power. The base may be negative only where the exponent is whole and has no variable in it. */
    public final Expression pow(Expression exponent) {
        return apply(Op.POW, exponent);
    }

    /** Returns this to a power. The base may be negative if the exponent is whole. */
    public final Expression pow(double exponent) {
        return apply(Op.POWER, exponent);
    }

    /** Returns this². */
    public final Expression squared() {
        return apply(Op.SQUARE, 0);
    }

    /** Returns -this. */
    public final Expression negated() {
        return times(-1);
    }

    /** Returns this + other. Kotlin, which widens no integer, calls it for {@code x + 1}. */
    public final Expression plus(int other) {
        return plus((double) other);
    }

    /** Returns this - other, for Kotlin's {@code x - 1}. */
    public final Expression minus(int other) {
        return minus((double) other);
    }

    /** Returns this × other, for Kotlin's {@code x * 2}. */
    public final Expression times(int other) {
        return times((double) other);
    }

    /** Returns this / other, for Kotlin's {@code x / y}. */
    public final Expression div(Expression other) {
        return dividedBy(other);
    }

    /** Returns this / other, for Kotlin's {@code x / 2.5}. */
    public final Expression div(double other) {
        return dividedBy(other);
    }

    /** Returns this / other, for Kotlin's {@code x / 2}. Nothing is rounded. */
    public final Expression div(int other) {
        return dividedBy(other);
    }

    /** Returns -this, for Kotlin's {@code -x}. */
    public final Expression unaryMinus() {
        return negated();
    }

    /** Returns the relation this ≤ upper. */
    public final Relation atMost(double upper) {
        return between(Double.NEGATIVE_INFINITY, upper);
    }

    /** Returns the relation this - other ≤ 0. */
    public final Relation atMost(Expression other) {
        return minus(other).atMost(0);
    }

    /** Returns the relation this ≥ lower. */
    public final Relation atLeast(double lower) {
        return between(lower, Double.POSITIVE_INFINITY);
    }

    /** Returns the relation this - other ≥ 0. */
    public final Relation atLeast(Expression other) {
        return minus(other).atLeast(0);
    }

    /** Returns the relation this = value. */
    public final Relation equalTo(double value) {
        return between(value, value);
    }

    /** Returns the relation this - other = 0. */
    public final Relation equalTo(Expression other) {
        return minus(other).equalTo(0);
    }

    /** Returns the relation lower ≤ this ≤ upper. */
    public final Relation between(double lower, double upper) {
        return new Relation(this, lower, upper);
    }

    final Expression add(double factor, Expression other) {
        Graph shared = graphWith(other);
        return of(shared, shared.add(nodeIn(shared), Checks.notNaN(factor), other.nodeIn(shared)), other);
    }

    final Expression apply(byte op, double k) {
        Graph shared = graphWith(this);
        return of(shared, shared.unary(op, nodeIn(shared), Checks.notNaN(k)), this);
    }

    final Expression apply(byte op, Expression other) {
        Graph shared = graphWith(other);
        return of(shared, shared.binary(op, nodeIn(shared), other.nodeIn(shared)), other);
    }

    /** Returns one of two expressions, by whether this one is nonzero. */
    final Expression choose(Expression then, Expression otherwise) {
        Expression branch = then.graph != null ? then : otherwise;
        Graph shared = graphWith(branch);
        return of(shared, shared.ifElse(nodeIn(shared), then.nodeIn(shared), otherwise.nodeIn(shared)), branch);
    }

    /** Returns whether this is a given plain number. */
    final boolean isNumber(double value) {
        return graph == null && number == value;
    }

    /** Returns this expression's node in a model's graph. */
    final int nodeIn(Graph target) {
        if (graph == null) {
            return target.constant(number);
        }
        if (graph != target) {
            throw new IllegalArgumentException(
                    graph.isFormula() || target.isFormula()
                            ? "the body of a formula and a model share an expression; pass it as an argument or a result"
                            : "an expression of one model is used in another model");
        }
        return node;
    }

    /** Returns the graph for an operation on two expressions: a scratch one if both are plain numbers. */
    final Graph graphWith(Expression other) {
        if (graph != null) {
            return graph;
        }
        return other.graph != null ? other.graph : new Graph();
    }

    private Expression of(Graph shared, int result, Expression other) {
        boolean plain = graph == null && other.graph == null;
        return plain ? new Expression(shared.constantOf(result)) : new Expression(shared, result);
    }
}
