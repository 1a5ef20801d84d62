package io.sqp4j.model;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.model.graph.Names;

/** The rules for the numbers that users put into a model. A message is made only when a rule is broken. */
final class Checks {
    /** Probabilities that were rounded to floats add up to 1 within this. */
    private static final double PROBABILITY_ERROR = 1e-6;

    private Checks() {}

    static double notNaN(double number) {
        if (Double.isNaN(number)) {
            throw new InvalidProblemException("a number in an expression is NaN");
        }
        return number;
    }

    /** Returns a value that is finite. The subject is a name, or a handle whose text is its name. */
    static double finite(String what, Object subject, double value) {
        if (!Double.isFinite(value)) {
            throw notFinite(what, subject, value);
        }
        return value;
    }

    static double positive(String what, Object subject, double value) {
        if (!(value > 0 && Double.isFinite(value))) {
            throw new InvalidProblemException(
                    what + " " + subject + " is " + value + "; it must be finite and positive");
        }
        return value;
    }

    /** Refuses the values of an array of parameters, unless all are finite. */
    static void allFinite(String name, double[] values) {
        for (int k = 0; k < values.length; k++) {
            if (!Double.isFinite(values[k])) {
                throw notFinite("parameter", Names.spell(name, k), values[k]);
            }
        }
    }

    static InvalidProblemException notFinite(String what, Object subject, double value) {
        return new InvalidProblemException(what + " " + subject + " is " + value + "; it must be finite");
    }

    /** Returns a typical size that is finite and not negative. */
    static double typicalSize(String kind, Object subject, double size) {
        if (size < 0 || !Double.isFinite(size)) {
            throw new InvalidProblemException("the typical size of " + kind + " " + subject + " is " + size
                    + "; it must be finite and positive, or 0 for none");
        }
        return size;
    }

    static void weightCount(int given, int residuals) {
        if (given != residuals) {
            throw new InvalidProblemException("a fit has " + residuals + " residuals but " + given + " weights");
        }
    }

    static void weights(double[] weights, int residuals) {
        weightCount(weights.length, residuals);
        for (int i = 0; i < residuals; i++) {
            if (weights[i] < 0 || !Double.isFinite(weights[i])) {
                throw new InvalidProblemException(
                        "the weight of residual " + i + " is " + weights[i] + "; it must be finite and not negative");
            }
        }
    }

    /** Refuses the level and the probabilities of a CVaR, unless they describe the tail of a distribution. Returns the probabilities' sum. */
    static double tail(String name, double level, double[] probabilities, int losses) {
        if (!(level >= 0 && level < 1)) {
            throw new InvalidProblemException(
                    "the level of CVaR " + name + " is " + level + "; it must be at least 0 and below 1, such as 0.95");
        }
        if (losses == 0 || probabilities.length != losses) {
            throw new InvalidProblemException("CVaR " + name + " has " + losses + " losses and " + probabilities.length
                    + " probabilities; it needs some losses, and a probability for each");
        }
        double total = 0;
        for (int i = 0; i < losses; i++) {
            if (!(probabilities[i] >= 0)) {
                throw new InvalidProblemException("probability " + i + " of CVaR " + name + " is " + probabilities[i]
                        + "; it must be at least 0");
            }
            total += probabilities[i];
        }
        if (Math.abs(total - 1) > PROBABILITY_ERROR) {
            throw new InvalidProblemException(
                    "the probabilities of CVaR " + name + " add up to " + total + ", and not to 1");
        }
        return total;
    }

    static boolean areBounds(double lower, double upper) {
        return lower <= upper && lower < Double.POSITIVE_INFINITY && upper > Double.NEGATIVE_INFINITY;
    }

    static InvalidProblemException badBounds(String kind, String name, double lower, double upper) {
        String rule = Double.isNaN(lower) || Double.isNaN(upper)
                ? "a bound must not be NaN; use an infinity for no bound"
                : "no number lies between them";
        return new InvalidProblemException(
                kind + " " + name + " has lower bound " + lower + " and upper bound " + upper + ": " + rule);
    }

    static void length(String name, double[] array, int needed) {
        if (array.length < needed) {
            throw new IllegalArgumentException(name + " has length " + array.length + ", but needs " + needed);
        }
    }

    /** Refuses arguments, or things of which each argument has one, unless their number is the function's. */
    static void argumentCount(String function, int needed, int given, String things) {
        if (given != needed) {
            throw new InvalidProblemException(
                    "the number of " + things + " for " + function + " must be " + needed + ", but is " + given);
        }
    }

    /** Refuses a matrix that is not finite, or whose rows do not have an entry for each of a vector's. */
    static void matrix(double[][] rows, int columnCount) {
        for (int i = 0; i < rows.length; i++) {
            if (rows[i].length != columnCount) {
                throw new InvalidProblemException("row " + i + " of a matrix has " + rows[i].length
                        + " entries, but the vector has " + columnCount);
            }
            for (int j = 0; j < columnCount; j++) {
                if (!Double.isFinite(rows[i][j])) {
                    throw notFinite("the entry of a matrix at", "[" + i + "][" + j + "]", rows[i][j]);
                }
            }
        }
    }
}
