package io.sqp4j.model.graph;

import io.sqp4j.Loss;
import io.sqp4j.spi.support.LossChecks;

/** A user's own loss, as a function of a block's sum of squares. */
public record CustomLoss(Loss loss) implements External {
    @Override
    public String name() {
        return "a custom loss";
    }

    @Override
    public int arity() {
        return 1;
    }

    @Override
    public double value(double[] arguments) {
        return derivative(0, arguments[0]);
    }

    /** Returns the value, the slope or the curvature. */
    public double derivative(int order, double square) {
        double[] lane = {square};
        derivatives(order, lane, 1, lane);
        return lane[0];
    }

    /** Writes one of those for each of some squares. */
    public void derivatives(int order, double[] squares, int count, double[] target) {
        double limit = loss.scale() * loss.scale();
        double factor = Math.pow(limit, 1 - order);
        double[] all = new double[3];
        for (int i = 0; i < count; i++) {
            LossChecks.evaluate(loss, squares[i] / limit, all);
            target[i] = factor * all[order];
        }
    }

    @Override
    public Differentiator newDifferentiator() {
        return new Differentiator() {
            @Override
            public void gradient(double[] arguments, double value, boolean[] wanted, double[] gradient) {
                gradient[0] = derivative(1, arguments[0]);
            }

            @Override
            public void hessian(double[] arguments, double value, boolean[] wanted, double[] hessian) {
                hessian[0] = derivative(2, arguments[0]);
            }
        };
    }
}
