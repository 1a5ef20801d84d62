package io.sqp4j.bench.fit;

import java.util.Arrays;
import java.util.Random;

/**
 * Two Gaussian peaks on a decaying background, b₀ exp(-b₁t) + b₂ exp(-((t - b₃) / b₄)²) + b₅ exp(-((t - b₆) / b₇)²),
 * sampled on a grid. From one recording to the next, each true value drifts by up to 2%, and the noise is new.
 */
final class Spectrum {
    static final int VARIABLES = 8;

    private static final double[] TYPICAL = {4, 0.3, 3, 3.5, 0.6, 2, 6, 0.9};
    private static final double DURATION = 10;
    private static final double DRIFT = 0.02;
    private static final double NOISE = 0.05;

    /** A first guess is off by this fraction, up and down in turn. */
    private static final double GUESS_ERROR = 0.08;

    final double[] times;

    Spectrum(int points) {
        times = new double[points];
        Arrays.setAll(times, i -> DURATION * i / points);
    }

    static double[] guess() {
        double[] guess = new double[VARIABLES];
        Arrays.setAll(guess, j -> TYPICAL[j] * (j % 2 == 0 ? 1 + GUESS_ERROR : 1 - GUESS_ERROR));
        return guess;
    }

    double[] recording(int seed) {
        Random random = new Random(seed);
        double[] truth = Arrays.stream(TYPICAL)
                .map(value -> value * (1 + DRIFT * (2 * random.nextDouble() - 1)))
                .toArray();
        double[] unused = new double[VARIABLES];
        return Arrays.stream(times)
                .map(time -> valueAndSlopes(truth, time, unused) + NOISE * random.nextGaussian())
                .toArray();
    }

    /** Returns the curve's value, and writes its derivatives by b. */
    static double valueAndSlopes(double[] b, double time, double[] slopes) {
        double background = Math.exp(-b[1] * time);
        slopes[0] = background;
        slopes[1] = -time * b[0] * background;
        return b[0] * background + peak(b, 2, time, slopes) + peak(b, 5, time, slopes);
    }

    private static double peak(double[] b, int first, double time, double[] slopes) {
        double inverseWidth = 1 / b[first + 2];
        double distance = (time - b[first + 1]) * inverseWidth;
        double shape = Math.exp(-distance * distance);
        double height = b[first] * shape;
        slopes[first] = shape;
        slopes[first + 1] = 2 * height * distance * inverseWidth;
        slopes[first + 2] = slopes[first + 1] * distance;
        return height;
    }
}
