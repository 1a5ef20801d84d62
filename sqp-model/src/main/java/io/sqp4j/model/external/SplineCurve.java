package io.sqp4j.model.external;

import io.sqp4j.model.graph.Differentiator;
import io.sqp4j.model.graph.External;
import io.sqp4j.spi.support.StoredReader;
import io.sqp4j.spi.support.StoredWriter;
import java.io.IOException;

/** The cubic spline through a table of one dimension. */
public final class SplineCurve implements External, Differentiator {
    private static final long serialVersionUID = 1;

    private final SplineAxis axis;
    private final double[] values;
    private final double[] slopes;

    public SplineCurve(double[] x, double[] values) {
        axis = new SplineAxis("x", x);
        this.values = axis.checkValues("values", values.clone());
        slopes = axis.slopes(this.values);
    }

    /** Writes the knots and the values. */
    public void write(StoredWriter out) {
        axis.write(out);
        out.writeDoubles(values);
    }

    public static SplineCurve read(StoredReader in) throws IOException {
        return new SplineCurve(in.readDoubles(), in.readDoubles());
    }

    @Override
    public String name() {
        return "a spline of one dimension";
    }

    @Override
    public int arity() {
        return 1;
    }

    @Override
    public double value(double[] arguments) {
        return derivative(0, arguments[0]);
    }

    @Override
    public Differentiator newDifferentiator() {
        return this;
    }

    @Override
    public void gradient(double[] arguments, double value, boolean[] wanted, double[] gradient) {
        gradient[0] = derivative(1, arguments[0]);
    }

    @Override
    public void hessian(double[] arguments, double value, boolean[] wanted, double[] hessian) {
        hessian[0] = derivative(2, arguments[0]);
    }

    private double derivative(int order, double x) {
        return axis.derivative(order, axis.intervalOf(x), x, values, slopes);
    }
}
