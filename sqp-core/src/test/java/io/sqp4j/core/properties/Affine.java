package io.sqp4j.core.properties;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.StringJoiner;

/** a·u + b. The coefficients are never changed. */
@SuppressWarnings("ArrayRecordComponent")
record Affine(double[] coefficients, double offset) {
    /** Returns the function with these coefficients that has a given value at a point. */
    static Affine through(double[] coefficients, double[] u, double value) {
        return new Affine(coefficients, value - new Affine(coefficients, 0).at(u));
    }

    double at(double[] u) {
        double sum = offset;
        for (int j = 0; j < coefficients.length; j++) {
            sum += coefficients[j] * u[j];
        }
        return sum;
    }

    /** Adds a multiple of the coefficients to a gradient. */
    void addTo(double[] gradient, double factor) {
        for (int j = 0; j < coefficients.length; j++) {
            gradient[j] += factor * coefficients[j];
        }
    }

    @Override
    public String toString() {
        StringJoiner words = new StringJoiner(" + ");
        for (int j = 0; j < coefficients.length; j++) {
            if (coefficients[j] != 0) {
                words.add(text(coefficients[j]) + " u" + j);
            }
        }
        if (offset != 0) {
            words.add(text(offset));
        }
        return words.toString().replace("+ -", "- ");
    }

    /** Writes a number without the round-off of the sums that made it. */
    static String text(double number) {
        return Double.isFinite(number)
                ? Double.toString(
                        BigDecimal.valueOf(number).round(new MathContext(12)).doubleValue())
                : Double.toString(number);
    }
}
