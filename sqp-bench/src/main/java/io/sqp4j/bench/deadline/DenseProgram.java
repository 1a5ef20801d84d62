package io.sqp4j.bench.deadline;

import io.sqp4j.Problem;
import java.util.Arrays;
import java.util.Set;

/** A convex problem with cheap callbacks, so that dense factorisations of its Hessian take nearly all of a solve. */
final class DenseProgram implements Problem {
    /** The weight of the square of the variables' sum, which fills the Hessian. */
    private final double coupling;

    private final int order;

    DenseProgram(int order) {
        this.order = order;
        coupling = 1.0 / order;
    }

    @Override
    public int variableCount() {
        return order;
    }

    @Override
    public Set<Derivative> derivatives() {
        return Set.of(Derivative.GRADIENT, Derivative.HESSIAN);
    }

    @Override
    public double objective(double[] x) {
        double sum = 0;
        double total = 0;
        for (int j = 0; j < order; j++) {
            sum += Math.exp(x[j]) - slope(j) * x[j];
            total += x[j];
        }
        return sum + coupling * total * total / 2;
    }

    @Override
    public void gradient(double[] x, double[] gradient) {
        double total = Arrays.stream(x).sum();
        Arrays.setAll(gradient, j -> Math.exp(x[j]) - slope(j) + coupling * total);
    }

    @Override
    public void hessian(double[] x, double objectiveWeight, double[] constraintWeights, double[] values) {
        Arrays.fill(values, objectiveWeight * coupling);
        for (int j = 0; j < order; j++) {
            values[(int) (j * (j + 3L) / 2)] += objectiveWeight * Math.exp(x[j]);
        }
    }

    private static double slope(int variable) {
        return 2 + variable % 7;
    }
}
