package io.sqp4j.natives;

import io.sqp4j.Problem;
import io.sqp4j.Sparsity;
import java.util.Arrays;
import java.util.Random;

/** Minimises Σ x log x under dense linear rows, which suits the range-space method. */
public final class Entropy {
    private Entropy() {}

    public static Problem problem(int variables, int rows) {
        Random random = new Random(1);
        double[] jacobian = random.doubles((long) rows * variables, -1, 1).toArray();
        double[] moments = new double[rows];
        multiply(jacobian, random.doubles(variables, 0.2, 2).toArray(), moments);
        int[] diagonal = new int[variables];
        Arrays.setAll(diagonal, j -> j);
        return Problem.builder(variables)
                .start(filled(variables, 1))
                .bounds(filled(variables, 1e-9), filled(variables, Double.POSITIVE_INFINITY))
                .minimize(x -> Arrays.stream(x).map(v -> v * Math.log(v)).sum())
                .gradient((x, gradient) -> Arrays.setAll(gradient, j -> 1 + Math.log(x[j])))
                .constraints(moments, moments, (x, values) -> multiply(jacobian, x, values))
                .jacobian((x, values) -> System.arraycopy(jacobian, 0, values, 0, jacobian.length))
                .hessianPattern(Sparsity.of(diagonal, diagonal))
                .hessian((x, objectiveWeight, weights, values) -> Arrays.setAll(values, j -> objectiveWeight / x[j]))
                .build();
    }

    private static void multiply(double[] byRows, double[] x, double[] image) {
        Arrays.fill(image, 0);
        for (int k = 0; k < byRows.length; k++) {
            image[k / x.length] += byRows[k] * x[k % x.length];
        }
    }

    private static double[] filled(int length, double value) {
        double[] values = new double[length];
        Arrays.fill(values, value);
        return values;
    }
}
