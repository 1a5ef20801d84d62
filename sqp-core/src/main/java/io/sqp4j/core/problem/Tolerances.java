package io.sqp4j.core.problem;

import io.sqp4j.Option;
import io.sqp4j.Options;

/** The tolerances that a solve works to. */
public final class Tolerances {
    /** Reduced accuracy allows these multiples of the tolerances that were asked for. */
    public static final double REDUCED_FEASIBILITY = 10;

    public static final double REDUCED_OPTIMALITY = 1e3;

    /** Subproblems are solved this much more tightly than the problem, so that their errors do not show. */
    public static final double NEGLIGIBLE_FRACTION = 1e-2;

    public final double optimality;
    public final double requestedFeasibility;
    /** The error that the user has declared for each value of a callback, in its own units. */
    public final double noise;

    private boolean relaxed;

    public Tolerances(Options options) {
        optimality = options.get(Option.TOLERANCE);
        noise = options.get(Option.NOISE);
        requestedFeasibility = options.get(Option.FEASIBILITY_TOLERANCE);
    }

    /** Returns the infeasibility that currently counts as feasible. */
    public double feasibility() {
        return relaxed ? reducedFeasibility() : requestedFeasibility;
    }

    boolean isRelaxed() {
        return relaxed;
    }

    public double reducedFeasibility() {
        return REDUCED_FEASIBILITY * requestedFeasibility;
    }

    public double reducedOptimality() {
        return REDUCED_OPTIMALITY * optimality;
    }

    /** Settles for reduced feasibility, where rounded data leave constraints that can only nearly be met. */
    public void setRelaxed(boolean relaxed) {
        this.relaxed = relaxed;
    }
}
