package io.sqp4j.model.external;

import io.sqp4j.model.graph.Differentiator;
import io.sqp4j.model.graph.External;
import io.sqp4j.spi.support.StoredReader;
import io.sqp4j.spi.support.StoredWriter;
import java.io.IOException;
import java.util.Arrays;

/** The bicubic spline through a table on a grid: the spline along x of the splines along y. */
public final class SplineSurface implements External, Differentiator {
    private static final long serialVersionUID = 1;

    private final SplineAxis xAxis;
    private final SplineAxis yAxis;

    // At each point of the grid: the value, and its derivatives by x, by y and by both.
    private final double[][] values;
    private final double[][] byX;
    private final double[][] byY;
    private final double[][] byBoth;

    public SplineSurface(double[] x, double[] y, double[][] table) {
        xAxis = new SplineAxis("x", x);
        yAxis = new SplineAxis("y", y);
        xAxis.checkLength("values", table.length);
        values = new double[x.length][];
        Arrays.setAll(values, i -> yAxis.checkValues("values[" + i + "]", table[i].clone()));
        byX = new double[x.length][y.length];
        for (int j = 0; j < yAxis.size(); j++) {
            int column = j;
            double[] slopes = xAxis.slopes(
                    Arrays.stream(values).mapToDouble(row -> row[column]).toArray());
            for (int i = 0; i < slopes.length; i++) {
                byX[i][j] = slopes[i];
            }
        }
        byY = Arrays.stream(values).map(yAxis::slopes).toArray(double[][]::new);
        byBoth = Arrays.stream(byX).map(yAxis::slopes).toArray(double[][]::new);
    }

    /** Writes the knots of each axis, and the values by rows. */
    public void write(StoredWriter out) {
        xAxis.write(out);
        yAxis.write(out);
        Arrays.stream(values).forEach(out::writeDoubles);
    }

    public static SplineSurface read(StoredReader in) throws IOException {
        double[] x = in.readDoubles();
        double[] y = in.readDoubles();
        double[][] table = new double[x.length][];
        for (int i = 0; i < x.length; i++) {
            table[i] = in.readDoubles(y.length);
        }
        return new SplineSurface(x, y, table);
    }

    @Override
    public String name() {
        return "a spline of two dimensions";
    }

    @Override
    public int arity() {
        return 2;
    }

    @Override
    public double value(double[] arguments) {
        return derivative(0, 0, arguments);
    }

    @Override
    public Differentiator newDifferentiator() {
        return this;
    }

    @Override
    public void gradient(double[] arguments, double value, boolean[] wanted, double[] gradient) {
        gradient[0] = derivative(1, 0, arguments);
        gradient[1] = derivative(0, 1, arguments);
    }

    @Override
    public void hessian(double[] arguments, double value, boolean[] wanted, double[] hessian) {
        hessian[0] = derivative(2, 0, arguments);
        hessian[1] = derivative(1, 1, arguments);
        hessian[2] = derivative(0, 2, arguments);
    }

    private double derivative(int xOrder, int yOrder, double[] arguments) {
        double y = arguments[1];
        int i = xAxis.intervalOf(arguments[0]);
        int j = yAxis.intervalOf(y);
        return xAxis.derivative(
                xOrder,
                i,
                arguments[0],
                yAxis.derivative(yOrder, j, y, values[i], byY[i]),
                yAxis.derivative(yOrder, j, y, values[i + 1], byY[i + 1]),
                yAxis.derivative(yOrder, j, y, byX[i], byBoth[i]),
                yAxis.derivative(yOrder, j, y, byX[i + 1], byBoth[i + 1]));
    }
}
