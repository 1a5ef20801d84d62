package io.sqp4j.model.graph;

/** The functions of likelihoods that {@link Math} lacks. Those of the gamma family are NaN unless their argument is positive. */
final class SpecialFunctions {
    /** The Bernoulli numbers B₂, B₄ and so on, which are the coefficients of Stirling's series and its derivatives. */
    private static final double[] BERNOULLI = {1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66, -691.0 / 2730, 7.0 / 6
    };

    /** From here on the first term that those series leave out is below round-off. Γ(x + 1) = x Γ(x) leads there. */
    private static final double ASYMPTOTIC = 10;

    private static final double ROOT_OF_TWO_PI = Math.sqrt(2 * Math.PI);

    /** Within this distance of 0, Φ = 1/2 + a series loses under two digits. Beyond it a continued fraction converges fast. */
    private static final double TAIL = 2;

    /** The error of that fraction falls as exp(-2|x|√n) with its depth n, so n x² must reach about this for 16 digits. */
    private static final double DEPTH_TIMES_SQUARE = 400;

    /** Far out that estimate fails, and this many more levels cover it. */
    private static final int LEAST_DEPTH = 12;

    private SpecialFunctions() {}

    static double logGamma(double argument) {
        double x = positive(argument);
        double product = 1;
        for (; x < ASYMPTOTIC; x++) {
            product *= x;
        }
        double series = 0;
        for (int k = BERNOULLI.length; k > 0; k--) {
            series = series / (x * x) + BERNOULLI[k - 1] / (2 * k * (2 * k - 1));
        }
        return (x - 0.5) * (Math.log(x) - 1) - 0.5 + series / x + Math.log(ROOT_OF_TWO_PI) - Math.log(product);
    }

    static double digamma(double argument) {
        double x = positive(argument);
        double sum = 0;
        for (; x < ASYMPTOTIC; x++) {
            sum += 1 / x;
        }
        double series = 0;
        for (int k = BERNOULLI.length; k > 0; k--) {
            series = (series + BERNOULLI[k - 1] / (2 * k)) / (x * x);
        }
        return Math.log(x) - 0.5 / x - series - sum;
    }

    static double trigamma(double argument) {
        double x = positive(argument);
        double sum = 0;
        for (; x < ASYMPTOTIC; x++) {
            sum += 1 / (x * x);
        }
        double series = 0;
        for (int k = BERNOULLI.length; k > 0; k--) {
            series = (series + BERNOULLI[k - 1]) / (x * x);
        }
        return (1 + 0.5 / x + series) / x + sum;
    }

    static double normalDensity(double x) {
        return Math.exp(-x * x / 2) / ROOT_OF_TWO_PI;
    }

    /** Returns Φ(x). The lower tail keeps its relative accuracy, so that its logarithm can be taken. */
    static double normalCdf(double x) {
        double distance = Math.abs(x);
        if (distance < TAIL) {
            // (Φ - 1/2) / φ = x + x³/3 + x⁵/15 + ...
            double sum = 0;
            double term = x;
            for (int odd = 3; sum + term != sum; odd += 2) {
                sum += term;
                term *= x * x / odd;
            }
            return 0.5 + normalDensity(x) * sum;
        }
        // Laplace's continued fraction for Mills's ratio.
        double fraction = distance;
        for (int level = LEAST_DEPTH + (int) (DEPTH_TIMES_SQUARE / (x * x)); level > 0; level--) {
            fraction = distance + level / fraction;
        }
        double tail = normalDensity(x) / fraction;
        return x < 0 ? tail : 1 - tail;
    }

    private static double positive(double x) {
        return x > 0 ? x : Double.NaN;
    }
}
