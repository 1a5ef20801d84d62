package io.sqp4j.discrete.relaxation;

import io.sqp4j.WarmStart;
import io.sqp4j.discrete.form.Domain;
import io.sqp4j.discrete.nlp.Subproblems;
import org.jspecify.annotations.Nullable;

/** One thread's way to bound the objective over a domain. What it returns is about its last solve. */
public interface Relaxation {
    enum Outcome {
        SOLVED,
        INFEASIBLE,
        /** The bound has reached the cutoff. */
        CUT_OFF,
        /** The point is far out, and there is no bound. */
        UNBOUNDED,
        /** There is no point. The bound still holds, and may be -∞. */
        FAILED
    }

    /** What a solve is for, which decides how much it is worth. */
    enum Purpose {
        ROOT,
        NODE,
        DIVE
    }

    Outcome solve(Domain domain, @Nullable WarmStart start, double cutoff, Purpose purpose);

    double bound();

    /** Returns the value of every column. The next solve may overwrite them. */
    double[] values();

    /** Returns what the children of the node should start from, if they need anything. */
    default @Nullable WarmStart warmStart() {
        return null;
    }

    /** Returns the rate at which the bound rises as a column leaves its lower bound, or if negative, its upper; or 0. */
    default double reducedCost(int column) {
        return 0;
    }

    /**
     * Estimates the bound with a column kept in a range, or returns NaN if that is too dear. An estimate reaches the cutoff only
     * if it is a true bound.
     */
    default double probe(int column, double lower, double upper, double cutoff) {
        return Double.NaN;
    }

    /** Takes note of a solution of the user's problem, and returns whether another solve could now give a better bound. */
    default boolean learn(double[] x, Domain domain) {
        return false;
    }

    /** Returns a split of a continuous range that would tighten this where the problem is not convex, or null. */
    default @Nullable Split spatialSplit(Domain domain) {
        return null;
    }

    /** Runs a heuristic, whose solves stray far from the node, and then goes on as if they had not been made. */
    default void aside(Runnable heuristic) {
        heuristic.run();
    }

    /** Returns the arithmetic so far, in rough operations that do not depend on the machine. */
    long work();

    /** Returns another like this, for a thread that has these subproblems. */
    Relaxation copyFor(Subproblems subproblems);
}
