package io.sqp4j.model.control;

import java.util.Arrays;

/**
 * A normal distribution, with the density exp(-‖W (x - mean)‖² / 2) and W lower triangular, and the two updates of a
 * square-root Kalman filter. Rotations of factors lose half the digits that updates of a covariance would, so a vague prior
 * can meet a precise sensor.
 */
final class Gaussian {
    final double[] mean;
    final double[][] weights;

    /** The inverse S of W, so that S Sᵀ is the covariance. It is current after {@link #findSpread}. */
    final double[][] spread;

    private final int size;

    /** The next distribution's S, while a prediction is being gathered. */
    private final double[][] gathered;

    Gaussian(int size) {
        this.size = size;
        mean = new double[size];
        weights = new double[size][size];
        spread = new double[size][size];
        gathered = new double[size][size];
    }

    void copyFrom(Gaussian other) {
        System.arraycopy(other.mean, 0, mean, 0, size);
        for (int i = 0; i < size; i++) {
            System.arraycopy(other.weights[i], 0, weights[i], 0, size);
        }
    }

    boolean isFinite() {
        double sum = 0;
        for (int i = 0; i < size; i++) {
            sum += mean[i] + 1 / weights[i][i];
            for (double weight : weights[i]) {
                sum += weight * weight;
            }
        }
        return Double.isFinite(sum);
    }

    /** Takes in that rowᵀ (x - mean) was measured as the surprise, with a deviation of 1. It overwrites the row. */
    void observe(double[] row, double surprise) {
        // Each rotation clears an entry of the row, whose place then holds the right side of that row of W.
        for (int i = size - 1; i >= 0; i--) {
            double length = Math.hypot(weights[i][i], row[i]);
            double cos = weights[i][i] / length;
            double sin = row[i] / length;
            for (int j = 0; j <= i; j++) {
                double entry = weights[i][j];
                weights[i][j] = cos * entry + sin * row[j];
                row[j] = cos * row[j] - sin * entry;
            }
            row[i] = sin * surprise;
            surprise *= cos;
        }
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < i; j++) {
                row[i] -= weights[i][j] * row[j];
            }
            row[i] /= weights[i][i];
            mean[i] += row[i];
        }
    }

    void findSpread() {
        invert(weights, spread);
    }

    /** Adds column × columnᵀ to the covariance that is being predicted. It overwrites the column. */
    void gather(double[] column) {
        for (int j = 0; j < size; j++) {
            double length = Math.hypot(gathered[j][j], column[j]);
            if (length != 0) {
                double cos = gathered[j][j] / length;
                double sin = column[j] / length;
                for (int i = j; i < size; i++) {
                    double entry = gathered[i][j];
                    gathered[i][j] = cos * entry + sin * column[i];
                    column[i] = cos * column[i] - sin * entry;
                }
            }
        }
    }

    /** Returns an entry's standard deviation under what has been gathered so far. */
    double gatheredDeviation(int i) {
        return length(gathered[i]);
    }

    /** Takes what has been gathered for the covariance. */
    void finishPrediction() {
        invert(gathered, weights);
        for (double[] row : gathered) {
            Arrays.fill(row, 0);
        }
    }

    /** Returns an entry's standard deviation, after {@link #findSpread}. */
    double deviation(int i) {
        return length(spread[i]);
    }

    private static double length(double[] row) {
        double sum = 0;
        for (double entry : row) {
            sum += entry * entry;
        }
        return Math.sqrt(sum);
    }

    private void invert(double[][] lower, double[][] inverse) {
        for (int j = 0; j < size; j++) {
            for (int i = j; i < size; i++) {
                double sum = i == j ? 1 : 0;
                for (int k = j; k < i; k++) {
                    sum -= lower[i][k] * inverse[k][j];
                }
                inverse[i][j] = sum / lower[i][i];
            }
        }
    }
}
