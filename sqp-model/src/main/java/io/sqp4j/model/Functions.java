package io.sqp4j.model;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.model.graph.Op;
import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * Sums and mathematical functions of {@link Expression}s, for static import. Outside its domain a function is NaN or
 * infinite, and the solver steps back. Where the objective and the constraints all want abs, max or a norm small, or
 * min large, the solver finds a solution on its kink exactly.
 */
public final class Functions {
    private static final Expression ZERO = new Expression(0);

    private Functions() {}

    /** Returns a number as an expression, which any model may use. */
    public static Expression constant(double value) {
        return new Expression(Checks.notNaN(value));
    }

    /** Returns the sum of the terms, or 0 if there are none. */
    public static Expression sum(Expression... terms) {
        return sum(Arrays.asList(terms));
    }

    /** Returns the sum of the terms, or 0 if there are none. */
    public static Expression sum(Iterable<? extends Expression> terms) {
        Expression sum = ZERO;
        for (Expression term : terms) {
            sum = sum.plus(term);
        }
        return sum;
    }

    /** Returns the sum of term(i) for 0 ≤ i &lt; count. */
    public static Expression sum(int count, IntFunction<? extends Expression> term) {
        Expression sum = ZERO;
        for (int i = 0; i < count; i++) {
            sum = sum.plus(term.apply(i));
        }
        return sum;
    }

    /** Returns the sum of coefficients[i] × terms[i], for arrays of one length. */
    public static Expression dot(double[] coefficients, Expression[] terms) {
        if (coefficients.length != terms.length) {
            throw new InvalidProblemException(
                    "a dot product has " + coefficients.length + " coefficients but " + terms.length + " terms");
        }
        Expression sum = ZERO;
        for (int i = 0; i < terms.length; i++) {
            sum = sum.add(coefficients[i], terms[i]);
        }
        return sum;
    }

    /** Returns the sum of a[i] × b[i], for arrays of one length, such as parameters and variables. */
    public static Expression dot(Expression[] a, Expression[] b) {
        if (a.length != b.length) {
            throw new InvalidProblemException("a dot product has vectors of lengths " + a.length + " and " + b.length);
        }
        return sum(a.length, i -> a[i].times(b[i]));
    }

    /**
     * Returns the product of a matrix, given by rows, and a vector. The nonzero entries are copied, and each row is
     * one operation.
     *
     * @throws InvalidProblemException if a row is not as long as the vector, or an entry is not finite
     */
    public static Expression[] product(double[][] matrix, Expression[] vector) {
        Checks.matrix(matrix, vector.length);
        Arguments entries = new Arguments(vector);
        return Arrays.stream(matrix).map(row -> entries.dot(row.clone())).toArray(Expression[]::new);
    }

    /**
     * Returns xᵀQx. The matrix Q is copied, and need not be symmetric.
     *
     * @throws InvalidProblemException if it is not square with a row for each entry of x, or an entry is not finite
     */
    public static Expression quadraticForm(double[][] matrix, Expression[] x) {
        if (matrix.length != x.length) {
            throw new InvalidProblemException(
                    "a quadratic form has " + matrix.length + " rows, but the vector has " + x.length + " entries");
        }
        Checks.matrix(matrix, x.length);
        Arguments entries = new Arguments(x);
        return sum(x.length, i -> {
            // Folding the matrix onto its lower triangle halves the work.
            double[] row = new double[i + 1];
            Arrays.setAll(row, j -> j == i ? matrix[i][i] : matrix[i][j] + matrix[j][i]);
            return x[i].times(entries.dot(row));
        });
    }

    /** Returns some numbers as a vector of expressions, which any model may use. */
    public static Expression[] constants(double... values) {
        return Arrays.stream(values).mapToObj(Functions::constant).toArray(Expression[]::new);
    }

    /** Returns a + b, for vectors of one length. */
    public static Expression[] add(Expression[] a, Expression[] b) {
        return combine(a, 1, b);
    }

    /** Returns a - b, for vectors of one length. */
    public static Expression[] subtract(Expression[] a, Expression[] b) {
        return combine(a, -1, b);
    }

    /** Returns the entries of some vectors, one after the other. */
    public static Expression[] concat(Expression[]... vectors) {
        return Arrays.stream(vectors).flatMap(Arrays::stream).toArray(Expression[]::new);
    }

    /** Returns the Euclidean norm, which is not smooth where all entries are 0. */
    public static Expression norm(Expression... entries) {
        return sqrt(sum(entries.length, i -> entries[i].squared()));
    }

    /** Returns the sum of the entries' absolute values. */
    public static Expression oneNorm(Expression... entries) {
        return sum(entries.length, i -> abs(entries[i]));
    }

    /** Returns the largest of the entries' absolute values, or 0 if there are none. */
    public static Expression maxNorm(Expression... entries) {
        return Arrays.stream(entries).map(Functions::abs).reduce(Functions::max).orElse(ZERO);
    }

    /** Returns e to the power a. */
    public static Expression exp(Expression a) {
        return a.apply(Op.EXP, 0);
    }

    /** Returns the natural logarithm of a. */
    public static Expression log(Expression a) {
        return a.apply(Op.LOG, 0);
    }

    /** Returns the logarithm of a to base 10. */
    public static Expression log10(Expression a) {
        return a.apply(Op.LOG10, 0);
    }

    /** Returns log Σ exp(terms[i]), which is smooth and does not overflow. It is -∞ if there are no terms. */
    public static Expression logSumExp(Expression... terms) {
        if (terms.length <= 1) {
            return terms.length == 0 ? constant(Double.NEGATIVE_INFINITY) : terms[0];
        }
        // Halves keep the work for a Hessian quadratic, where a chain would make it cubic.
        int half = terms.length / 2;
        return logSumExp(Arrays.copyOf(terms, half))
                .apply(Op.LOG_ADD_EXP, logSumExp(Arrays.copyOfRange(terms, half, terms.length)));
    }

    /** Returns log Γ(a), for a positive a. */
    public static Expression logGamma(Expression a) {
        return a.apply(Op.LOG_GAMMA, 0);
    }

    /** Returns the standard normal distribution function Φ(a). Its logarithm is accurate down to a = -37. */
    public static Expression normalCdf(Expression a) {
        return a.apply(Op.NORMAL_CDF, 0);
    }

    /** Returns the square root of a. */
    public static Expression sqrt(Expression a) {
        return a.apply(Op.SQRT, 0);
    }

    /** Returns the sine of a, which is in radians. */
    public static Expression sin(Expression a) {
        return a.apply(Op.SIN, 0);
    }

    /** Returns the cosine of a, which is in radians. */
    public static Expression cos(Expression a) {
        return a.apply(Op.COS, 0);
    }

    /** Returns the tangent of a, which is in radians. */
    public static Expression tan(Expression a) {
        return a.apply(Op.TAN, 0);
    }

    /** Returns the inverse sine of a. */
    public static Expression asin(Expression a) {
        return a.apply(Op.ASIN, 0);
    }

    /** Returns the inverse cosine of a. */
    public static Expression acos(Expression a) {
        return a.apply(Op.ACOS, 0);
    }

    /** Returns the inverse tangent of a. */
    public static Expression atan(Expression a) {
        return a.apply(Op.ATAN, 0);
    }

    /** Returns the hyperbolic sine of a. */
    public static Expression sinh(Expression a) {
        return a.apply(Op.SINH, 0);
    }

    /** Returns the hyperbolic cosine of a. */
    public static Expression cosh(Expression a) {
        return a.apply(Op.COSH, 0);
    }

    /** Returns the hyperbolic tangent of a. */
    public static Expression tanh(Expression a) {
        return a.apply(Op.TANH, 0);
    }

    /** Returns the inverse hyperbolic sine of a. */
    public static Expression asinh(Expression a) {
        return a.apply(Op.ASINH, 0);
    }

    /** Returns the inverse hyperbolic cosine of a. */
    public static Expression acosh(Expression a) {
        return a.apply(Op.ACOSH, 0);
    }

    /** Returns the inverse hyperbolic tangent of a. */
    public static Expression atanh(Expression a) {
        return a.apply(Op.ATANH, 0);
    }

    /** Returns |a|, which is not smooth at 0. */
    public static Expression abs(Expression a) {
        return a.apply(Op.ABS, 0);
    }

    /** Returns the angle of the point (x, y), from -π to π. */
    public static Expression atan2(Expression y, Expression x) {
        return y.apply(Op.ATAN2, x);
    }

    /** Returns the smaller of a and b, which is not smooth where they meet. */
    public static Expression min(Expression a, Expression b) {
        return a.apply(Op.MIN, b);
    }

    /** Returns the smaller of an expression and a number. */
    public static Expression min(Expression a, double b) {
        return min(a, constant(b));
    }

    /** Returns the smaller of a number and an expression. */
    public static Expression min(double a, Expression b) {
        return min(constant(a), b);
    }

    /** Returns the larger of a and b, which is not smooth where they meet. */
    public static Expression max(Expression a, Expression b) {
        return a.apply(Op.MAX, b);
    }

    /** Returns the larger of an expression and a number. */
    public static Expression max(Expression a, double b) {
        return max(a, constant(b));
    }

    /** Returns the larger of a number and an expression. */
    public static Expression max(double a, Expression b) {
        return max(constant(a), b);
    }

    /**
     * Returns {@code then} where the condition holds, and {@code otherwise} elsewhere. The branch that is not taken may
     * be undefined. The solver relies on the two joining smoothly.
     */
    public static Expression ifElse(Relation condition, Expression then, Expression otherwise) {
        return condition.indicator().choose(then, otherwise);
    }

    private static Expression[] combine(Expression[] a, double sign, Expression[] b) {
        if (a.length != b.length) {
            throw new InvalidProblemException(
                    "a sum or a difference has vectors of lengths " + a.length + " and " + b.length);
        }
        Expression[] result = new Expression[a.length];
        Arrays.setAll(result, i -> a[i].add(sign, b[i]));
        return result;
    }
}
