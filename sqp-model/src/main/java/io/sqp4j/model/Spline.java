package io.sqp4j.model;

import io.sqp4j.model.external.SplineCurve;
import io.sqp4j.model.external.SplineSurface;
import io.sqp4j.model.graph.External;
import io.sqp4j.model.graph.SizeLimits;

/**
 * A table of one or two dimensions, as the cubic spline through its values. Within the table it has two continuous
 * derivatives, and with four knots or more it reproduces any cubic: its ends are "not a knot". Beyond the table it goes
 * on along its tangent. Immutable: the arrays are copied, and any model or thread may use it.
 *
 * <p>Knots must be finite and increasing, with at least two to a dimension, and values must be finite. A faulty table,
 * one too large for the heap, or the wrong number of arguments, throws {@link io.sqp4j.InvalidProblemException}.
 */
public final class Spline {
    private final External table;

    private Spline(External table) {
        this.table = table;
    }

    /** Returns the curve that has {@code values[i]} at {@code x[i]}. */
    public static Spline of(double[] x, double[] values) {
        return new Spline(SizeLimits.splineOf(x.length, () -> new SplineCurve(x, values)));
    }

    /** Returns the surface that has {@code values[i][j]} at {@code x[i]} and {@code y[j]}. */
    public static Spline of(double[] x, double[] y, double[][] values) {
        return new Spline(SizeLimits.splineOf((long) x.length * y.length, () -> new SplineSurface(x, y, values)));
    }

    /** Returns the spline of an expression for each dimension. */
    public Expression apply(Expression... arguments) {
        return new Arguments(arguments).call(table);
    }

    /** Returns the spline's value at a number for each dimension. */
    public double evaluate(double... arguments) {
        Checks.argumentCount(table.name(), table.arity(), arguments.length, "arguments");
        return table.value(arguments);
    }
}
