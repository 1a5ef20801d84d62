package io.sqp4j;

import java.util.List;
import java.util.OptionalInt;

/**
 * A comparison of a problem's derivatives and sparsity patterns with finite differences. Immutable; {@code toString()}
 * lists what is wrong.
 *
 * <pre>{@code
 * DerivativeCheck check = DerivativeCheck.of(problem);
 * if (!check.passed()) {
 *     throw new AssertionError(check.toString());
 * }
 * }</pre>
 *
 * <p>A check calls each function at least 4n times, never outside the bounds, so it cannot check derivatives by a fixed
 * variable. The Hessian is compared with differences of the first derivatives, so only if those are supplied and pass.
 *
 * <p>For a {@link LeastSquaresProblem} the residuals' Jacobian comes first, with each residual in the place of a
 * constraint. If that passes, the constraints are checked.
 *
 * <p>Only SQP4J implements this interface, and later releases add to it.
 */
public interface DerivativeCheck {
    /** One entry that is wrong. {@code toString()} names it and gives both values. Only SQP4J implements this. */
    interface Mismatch {
        /** Returns which derivative the entry belongs to. */
        Problem.Derivative derivative();

        /**
         * Returns the constraint whose derivative is wrong. It is empty for the objective, and for a Hessian entry
         * that is right for each function alone but not for their weighted sum.
         */
        OptionalInt constraint();

        /** Returns the entry's row: 0 in the gradient, the constraint in the Jacobian, a variable in the Hessian. */
        int row();

        /** Returns the entry's column, which is a variable. In the Hessian it is at most the row. */
        int column();

        /** Returns the problem's value; 0 for an entry that is missing from the pattern. */
        double supplied();

        /** Returns the value by finite differences. */
        double estimate();

        /** Returns whether the entry is not zero, but the declared pattern lacks it. */
        boolean isMissingFromPattern();
    }

    /**
     * Checks a problem at its start point and, if it passes there, at a point nearby: starts such as 0 or 1 hide many
     * mistakes.
     *
     * @throws InvalidProblemException if the problem is malformed, or undefined at both points
     */
    static DerivativeCheck of(Problem problem) {
        return InstalledEngine.get().checkDerivatives(problem, null);
    }

    /**
     * Checks a problem at x, moved into the bounds.
     *
     * @throws InvalidProblemException if the problem is malformed or undefined there, or x is not n finite numbers
     */
    static DerivativeCheck at(Problem problem, double... x) {
        return InstalledEngine.get().checkDerivatives(problem, x.clone());
    }

    /** Returns whether no entry is wrong. */
    default boolean passed() {
        return mismatches().isEmpty();
    }

    /** Returns the wrong entries by column, up to the first hundred. */
    List<Mismatch> mismatches();

    /** Returns the last point that was checked, to which the mismatches belong. */
    double[] point();
}
