package io.sqp4j;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Locale;

/**
 * A condition that no smooth constraint can state, such as that a variable is an integer. It holds beside the bounds and the
 * constraints. A problem that has any is solved by sqp-discrete. Immutable.
 *
 * <p>Variables and constraints go by their indices. A bad argument throws {@link InvalidProblemException}.
 */
public final class Decision implements Serializable {
    /** What a decision asks. Later releases may add constants. */
    public enum Kind {
        /** The variable is a whole multiple of {@link Decision#size()}. */
        MULTIPLE,
        /** The variable is 0, or at least {@link Decision#size()} in magnitude. */
        SEMICONTINUOUS,
        /** At most {@link Decision#size()} of the variables are nonzero. */
        CARDINALITY,
        /** At most two of the variables are nonzero, and those are neighbours. */
        SOS2,
        /** {@link Decision#constraint()} is complementary to the variable. */
        COMPLEMENTARITY
    }

    private static final long serialVersionUID = 1;

    private final Kind kind;
    private final int[] variables;
    private final double size;
    private final int constraint;

    private Decision(Kind kind, double size, int constraint, int... variables) {
        this.kind = kind;
        this.variables = variables.clone();
        this.size = size;
        this.constraint = constraint;
        int[] sorted = variables.clone();
        Arrays.sort(sorted);
        for (int k = 0; k < sorted.length; k++) {
            if (sorted[k] < 0 || (k > 0 && sorted[k] == sorted[k - 1])) {
                throw new InvalidProblemException("a decision names variable " + sorted[k]
                        + (sorted[k] < 0 ? ", but indices count from 0" : " twice"));
            }
        }
    }

    /** Makes a variable an integer. With the bounds 0 and 1 it is binary. */
    public static Decision integer(int variable) {
        return multipleOf(variable, 1);
    }

    /** Makes a variable a whole multiple of a finite, positive lot size. */
    public static Decision multipleOf(int variable, double lot) {
        return new Decision(Kind.MULTIPLE, positive("lot size", variable, lot), -1, variable);
    }

    /** Makes a variable either 0 or at least so large in magnitude. Its bounds still hold, so let them include 0. */
    public static Decision semicontinuous(int variable, double minimumSize) {
        return new Decision(Kind.SEMICONTINUOUS, positive("minimum size", variable, minimumSize), -1, variable);
    }

    /** Lets at most so many of some variables be nonzero. */
    public static Decision atMostNonzero(int count, int... variables) {
        if (count < 0) {
            throw new InvalidProblemException("the most nonzero variables is " + count + "; it cannot be negative");
        }
        return new Decision(Kind.CARDINALITY, count, -1, variables);
    }

    /** Makes a special ordered set of type 1: at most one of the variables is nonzero. */
    public static Decision sos1(int... variables) {
        return atMostNonzero(1, variables);
    }

    /** Makes a special ordered set of type 2: at most two of the variables are nonzero, and they are neighbours in this order. */
    public static Decision sos2(int... variables) {
        return new Decision(Kind.SOS2, 2, -1, variables);
    }

    /**
     * Lets a constraint's function be positive only with a variable on its lower bound, and negative only with it on its upper.
     * For the bounds 0 and +∞ that is c ≥ 0, x ≥ 0, and one of them 0.
     */
    public static Decision complementary(int constraint, int variable) {
        if (constraint < 0) {
            throw new InvalidProblemException(
                    "a decision names constraint " + constraint + ", but indices count from 0");
        }
        return new Decision(Kind.COMPLEMENTARITY, 0, constraint, variable);
    }

    /** Returns what this asks. */
    public Kind kind() {
        return kind;
    }

    /** Returns a copy of the variables, in the order given. */
    public int[] variables() {
        return variables.clone();
    }

    /** Returns the lot size, the minimum size or the most nonzero variables; 0 for complementarity. */
    public double size() {
        return size;
    }

    /** Returns the complementary constraint, or -1 for any other kind. */
    public int constraint() {
        return constraint;
    }

    @Override
    public String toString() {
        return kind.name().toLowerCase(Locale.ROOT) + " "
                + (constraint < 0 ? "(" + size + ")" : "of c[" + constraint + "]") + " on x"
                + Arrays.toString(variables);
    }

    private static double positive(String what, int variable, double size) {
        if (!(size > 0 && Double.isFinite(size))) {
            throw new InvalidProblemException(
                    "the " + what + " of variable " + variable + " is " + size + "; it must be finite and positive");
        }
        return size;
    }
}
