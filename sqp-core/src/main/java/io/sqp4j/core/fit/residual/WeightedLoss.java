package io.sqp4j.core.fit.residual;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.Loss;
import io.sqp4j.spi.support.SumOfSquares.Weighting;
import java.util.Arrays;

/** The weights and the loss of a fit, and the derivatives of each term ρ(r√w) by its residual r. */
public final class WeightedLoss {
    private final LeastSquaresProblem problem;
    final double[] weights;
    private Loss loss = Loss.squared();

    WeightedLoss(LeastSquaresProblem problem) {
        this.problem = problem;
        if (problem.residualCount() < 0) {
            throw new InvalidProblemException(
                    "residualCount() is " + problem.residualCount() + "; it cannot be negative");
        }
        weights = new double[problem.residualCount()];
        read();
    }

    /** Returns the objective of a fit. */
    public static double objectiveOf(LeastSquaresProblem problem, double[] x) {
        WeightedLoss terms = new WeightedLoss(problem);
        double[] residuals = new double[terms.weights.length];
        problem.residuals(x, residuals);
        terms.dropUnweighted(residuals);
        return terms.sum(residuals);
    }

    void read() {
        loss = problem.loss();
        Arrays.fill(weights, 1);
        problem.weights(weights);
        for (int i = 0; i < weights.length; i++) {
            if (weights[i] < 0 || !Double.isFinite(weights[i])) {
                throw new InvalidProblemException(
                        "the weight of residual " + i + " is " + weights[i] + "; it must be finite and not negative");
            }
        }
    }

    boolean isRobust() {
        return loss.kind() != Loss.Kind.SQUARED;
    }

    /** A residual with no weight may stand for a missing datum, and be NaN. */
    void dropUnweighted(double[] residuals) {
        for (int i = 0; i < weights.length; i++) {
            if (weights[i] == 0) {
                residuals[i] = 0;
            }
        }
    }

    double sum(double[] residuals) {
        double limit = loss.scale() * loss.scale();
        double sum = 0;
        for (int i = 0; i < weights.length; i++) {
            double square = weights[i] * residuals[i] * residuals[i];
            sum += switch (loss.kind()) {
                case SQUARED -> square;
                case HUBER -> square <= limit ? square : 2 * Math.sqrt(square * limit) - limit;
                case SOFT_L1 -> 2 * square / (1 + Math.sqrt(1 + square / limit));
                case CAUCHY -> limit * Math.log1p(square / limit);
            };
        }
        return sum;
    }

    /** Writes each term's first derivative. */
    void slopes(double[] residuals, double[] slopes) {
        for (int i = 0; i < weights.length; i++) {
            slopes[i] = 2 * weights[i] * influence(i, residuals[i]) * residuals[i];
        }
    }

    /** Writes the factor on each residual's outer product. */
    void factors(Weighting weighting, double[] residuals, double[] factors) {
        for (int i = 0; i < weights.length; i++) {
            double influence = influence(i, residuals[i]);
            double reweighted = 2 * weights[i] * influence;
            factors[i] = switch (weighting) {
                case REWEIGHTED -> reweighted;
                case CURVATURE -> reweighted * bend(influence);
                case SCORE -> (reweighted * residuals[i]) * (reweighted * residuals[i]);
            };
        }
    }

    /** Returns the loss's slope as a fraction of the square's. */
    private double influence(int index, double residual) {
        if (!isRobust()) {
            return 1;
        }
        double ratio = weights[index] * residual * residual / (loss.scale() * loss.scale());
        return switch (loss.kind()) {
            case HUBER -> ratio <= 1 ? 1 : 1 / Math.sqrt(ratio);
            case SOFT_L1 -> 1 / Math.sqrt(1 + ratio);
            default -> 1 / (1 + ratio);
        };
    }

    /** Returns r ρ″ / ρ′. */
    private double bend(double influence) {
        return switch (loss.kind()) {
            case SQUARED, HUBER -> influence < 1 ? 0 : 1;
            case SOFT_L1 -> influence * influence;
            case CAUCHY -> 2 * influence - 1;
        };
    }
}
