package io.sqp4j.bench.problems;

import io.sqp4j.model.Model;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** The scalable problems. Each is feasible and bounded at every size, and a size always gives the same model. */
public enum Family {
    /** Steering a pendulum, with bounds on its angle and torque. Banded. */
    OPTIMAL_CONTROL,
    /** Distributed control of a semilinear elliptic equation on a square. A two-dimensional mesh. */
    PDE_CONTROL,
    /** Flow through a grid with economies of scale. Sparse and nonconvex. */
    NETWORK_FLOW,
    /** The greatest return within nonlinear risk limits. A dense Hessian and some dense rows. */
    PORTFOLIO,
    /** The distribution of greatest entropy with given moments. Three dense rows to ten variables. */
    MAXIMUM_ENTROPY,
    /** Charges on a sphere. A dense, indefinite Hessian. */
    CHARGES,
    /** AC optimal power flow, with limits on voltages and lines. Sparse and nonconvex. */
    POWER_FLOW,
    /** Trading a portfolio under a factor model, with a limit on turnover and a cap on tracking error. Convex. */
    REBALANCING;

    /** The fewest variables that make a proper model of every family. */
    public static final int SMALLEST_SIZE = 12;

    /**
     * Returns the family with this {@link #label()}.
     *
     * @throws IllegalArgumentException if there is none
     */
    public static Family named(String label) {
        for (Family family : values()) {
            if (family.label().equals(label)) {
                return family;
            }
        }
        throw new IllegalArgumentException("There is no family '" + label + "'. Choose from " + labels() + ".");
    }

    static String labels() {
        return Arrays.stream(values()).map(Family::label).collect(Collectors.joining(", "));
    }

    /** Returns the name for command lines and reports, such as {@code optimal-control}. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Returns whether the derivatives grow as the square of the size. */
    public boolean isDense() {
        return this == PORTFOLIO || this == MAXIMUM_ENTROPY || this == CHARGES;
    }

    /**
     * Builds the model with as near this many variables as its structure allows.
     *
     * @throws IllegalArgumentException if the size is below {@link #SMALLEST_SIZE}
     */
    public Model model(int size) {
        if (size < SMALLEST_SIZE) {
            throw new IllegalArgumentException(
                    "The size of " + label() + " must be at least " + SMALLEST_SIZE + ", not " + size + ".");
        }
        return switch (this) {
            case OPTIMAL_CONTROL -> OptimalControl.model(size);
            case PDE_CONTROL -> PdeControl.model(size);
            case NETWORK_FLOW -> NetworkFlow.model(size);
            case PORTFOLIO -> Portfolio.model(size);
            case MAXIMUM_ENTROPY -> MaximumEntropy.model(size);
            case CHARGES -> Charges.model(size);
            case POWER_FLOW -> PowerFlow.model(size);
            case REBALANCING -> Rebalancing.model(size);
        };
    }
}
