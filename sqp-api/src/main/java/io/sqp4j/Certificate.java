package io.sqp4j;

import java.util.List;

/**
 * A verdict on an answer, from the problem's own functions at that point and nothing else. Every solved {@link Result} has passed
 * it, and it can judge any other solver's answer too. Immutable; {@code toString()} gives the verdict and what objects.
 *
 * <pre>{@code
 * Certificate certificate = Certificate.of(problem, x, multipliers);
 * if (!certificate.passed()) {
 *     throw new AssertionError(certificate.toString());
 * }
 * }</pre>
 *
 * <p>The bounds and constraints must hold as {@link Option#FEASIBILITY_TOLERANCE} says, and the {@link #gap()} must be as small as {@link
 * Option#TOLERANCE} says. A point within ten times the first of its bounds, as interior-point solvers give, is
 * judged on them. These are local conditions. {@link Decision}s must hold too, and the point is judged with them fixed.
 *
 * <p>Only SQP4J implements this interface, and later releases add to it.
 */
public interface Certificate {
    /** How good the answer is. */
    enum Verdict {
        /** It meets the tolerances. */
        OPTIMAL,
        /** It meets ten times the tolerance on the constraints, and a hundred times that on the gap, or is as near as noise allows. */
        REDUCED_ACCURACY,
        /** It is not shown to be a solution. */
        REFUSED
    }

    /** One reason why an answer is not optimal. {@code toString()} puts it in words. Only SQP4J implements this. */
    interface Objection {
        /** What is wrong. Later releases may add constants. */
        enum Kind {
            /** A function or a derivative is undefined at the point. It has no index. */
            UNDEFINED,
            /** A variable is outside its bounds, or off the values that a {@link Decision} leaves it. */
            BOUND,
            /** A constraint is violated. */
            VIOLATION,
            /** The objective can be improved by moving a variable. */
            DESCENT,
            /** A constraint has a Lagrange multiplier, but is not at the bound that it belongs to. */
            COMPLEMENTARITY,
            /** Noise in the functions, or the error of finite differences, exceeds the tolerance. It has no index. */
            NOISE
        }

        Kind kind();

        /** Returns the index of the variable or the constraint, or -1 if there is none. */
        int index();

        /** Returns the name of the variable or the constraint, or an empty string if there is none. */
        String name();

        /** Returns the violation or the share in the gap, in the problem's units; NaN if the kind has neither. */
        double amount();
    }

    /** Judges an answer by the default tolerances; see {@link #of(Problem, double[], double[], Options)}. */
    static Certificate of(Problem problem, double[] x, double[] multipliers) {
        return of(problem, x, multipliers, Options.defaults());
    }

    /**
     * Judges an answer by the tolerances among some options.
     *
     * @param multipliers one for each constraint, with the signs of {@link Result#multipliers()}. They are only evidence: if they
     *     do not prove the point, others are sought. Give zeros if there are none
     * @throws InvalidProblemException if the problem is malformed, or an array has the wrong length or is not finite
     */
    static Certificate of(Problem problem, double[] x, double[] multipliers, Options options) {
        return InstalledEngine.get().certify(problem, x.clone(), multipliers.clone(), options);
    }

    Verdict verdict();

    /** Returns whether the answer is a solution, to full or reduced accuracy. */
    default boolean passed() {
        return verdict() != Verdict.REFUSED;
    }

    /**
     * Returns how far the objective may be from that of the solution nearby: each multiplier times its distance from its bound, plus
     * the reduction that Newton's step predicts. It is NaN if the point could not be evaluated.
     */
    double gap();

    /** Returns what keeps the answer from being optimal: violations first, and the worst first, up to twenty of each. */
    List<Objection> objections();
}
