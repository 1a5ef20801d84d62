package io.sqp4j.core.fit.residual;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.spi.support.ResidualGradients;
import io.sqp4j.spi.support.ResidualGradients.Gradient;
import io.sqp4j.spi.support.SumOfSquares;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * The residuals' Jacobian J at one point, in the user's units, with each row's factor in three sums.
 *
 * @param slopes those in the gradient, Jᵀ slopes
 * @param curvatures those in the Gauss-Newton matrix, Jᵀ diag(curvatures) J
 * @param scores those in the outliers' part of the variance of the gradient
 * @param errors a sample of the errors of J, if it comes from differences that were measured
 * @param count the number of data
 */
@SuppressWarnings("ArrayRecordComponent") // Jacobians are never compared.
public record ResidualJacobian(
        SparseRows rows,
        double[] slopes,
        double[] curvatures,
        double[] scores,
        @Nullable SparseRows errors,
        Influence influence,
        int count) {

    public static ResidualJacobian of(SumOfSquares squares, double[] x) {
        if (squares instanceof CallbackFit callbacks) {
            return callbacks.jacobianAt(x);
        }
        List<Gradient> rows = new ArrayList<>();
        DoubleStream.Builder slopes = DoubleStream.builder();
        DoubleStream.Builder curvatures = DoubleStream.builder();
        DoubleStream.Builder scores = DoubleStream.builder();
        Influence influence = new Influence();
        int added = ((ResidualGradients) squares).linearize(x, new ResidualGradients.Rows() {
            @Override
            public void add(Gradient row, double slope, double curvature, double score) {
                scores.add(score);
                rows.add(row);
                slopes.add(slope);
                curvatures.add(curvature);
            }

            @Override
            public void add(ResidualGradients.Term term) {
                influence.add(term);
            }
        });
        return new ResidualJacobian(
                stacked(rows, x.length),
                slopes.build().toArray(),
                curvatures.build().toArray(),
                scores.build().toArray(),
                null,
                influence,
                squares.residualCount() + added);
    }

    /** Returns the matrix with some gradients for its rows. */
    public static SparseRows stacked(List<Gradient> rows, int columns) {
        int[] start = new int[rows.size() + 1];
        for (int i = 0; i < rows.size(); i++) {
            start[i + 1] = start[i] + rows.get(i).variables().length;
        }
        SparseRows matrix = new SparseRows(columns, start, new int[start[rows.size()]]);
        for (int i = 0; i < rows.size(); i++) {
            System.arraycopy(rows.get(i).variables(), 0, matrix.column, start[i], start[i + 1] - start[i]);
            System.arraycopy(rows.get(i).slopes(), 0, matrix.values, start[i], start[i + 1] - start[i]);
        }
        return matrix;
    }

    /** Returns the lower triangle of the Gauss-Newton matrix. */
    public SparseRows normalMatrix() {
        NormalProduct product = new NormalProduct(rows);
        product.form(rows, curvatures, product.pattern.values);
        return product.pattern;
    }

    /** Returns J v. */
    public double[] times(double[] v) {
        double[] image = new double[rows.rowCount];
        rows.multiply(v, image, 0);
        return image;
    }

    /** Returns Σ factorᵢ aᵢ bᵢ. */
    public static double inner(double[] factors, double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < factors.length; i++) {
            sum += factors[i] * a[i] * b[i];
        }
        return sum;
    }
}
