package io.sqp4j;

import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * How a solve ended, and at what point. Immutable: arrays are returned as copies.
 *
 * <p>A verdict of solved, infeasible or unbounded comes with the point that it is about, even if an earlier iterate had a
 * better objective. After a limit or a failure, the point is the feasible iterate with the best objective, or else the
 * least infeasible one.
 *
 * <p>Only SQP4J implements this interface, and later releases add to it.
 */
public interface Result {
    /** Something that the solver counts. */
    enum Count {
        /** Major iterations, with rejected steps and restoration. */
        ITERATIONS,
        /** Computations of f, with those for finite differences. */
        OBJECTIVE_EVALUATIONS,
        /** Computations of c, with those for finite differences. */
        CONSTRAINT_EVALUATIONS,
        /** Calls of {@link Problem#gradient}. */
        GRADIENT_EVALUATIONS,
        /** Calls of {@link Problem#jacobian}. */
        JACOBIAN_EVALUATIONS,
        /** Calls of {@link Problem#hessian}. */
        HESSIAN_EVALUATIONS,
        /** Active-set changes and interior steps inside the quadratic subproblems. */
        QP_ITERATIONS,
        /** Factorisations of a KKT matrix. */
        FACTORIZATIONS,
        /** Calls of the code of a model's {@code UserFunction}s, for values, derivatives and differences alike. */
        USER_FUNCTION_CALLS
    }

    /** A part of the solve that is timed. The parts do not overlap, and they add up to {@link #time()}. */
    enum Phase {
        /** Reading and checking the problem, and making workspace. */
        SETUP,
        /** The problem's callbacks. */
        EVALUATION,
        /** Ordering and symbolic analysis of sparse KKT matrices. */
        ORDERING,
        /** Factorisation of KKT matrices. */
        FACTORIZATION,
        /** Solves with the KKT factors, and their refinement. */
        SOLVES,
        /** The rest: active-set updates, step acceptance and listeners. */
        OTHER
    }

    /** A constraint that does not hold. Only SQP4J implements this interface. */
    interface Violation {
        /** Returns the constraint's index. */
        int constraint();

        /** Returns the constraint's name. */
        String name();

        /** Returns how far the constraint lies above its upper bound (positive) or below its lower (negative). */
        double amount();
    }

    /** Something that the method did beyond its plain steps. Only SQP4J implements this interface. */
    interface TraceEntry {
        /** What an entry is about. Later releases may add constants. */
        enum Kind {
            /** A run of the iteration from one start. The entries up to the next attempt belong to it. */
            ATTEMPT,
            /** One method gave way to another. */
            HAND_OVER,
            /** The filter was cleared. */
            RESTART,
            /** A safeguard or a heuristic took effect. */
            RULE
        }

        /** Returns what the entry is about. */
        Kind kind();

        /** Returns its name, such as {@code second-order-correction}. Names follow the method, and may change between releases. */
        String name();

        /** Returns the solve's count of iterations when it first happened in its attempt. */
        long iteration();

        /** Returns how often it happened in its attempt. */
        long count();
    }

    /** Returns how the solve ended. */
    Status status();

    /** Returns a sentence for people on why the solve ended. Its wording may change between releases. */
    String message();

    /** Returns f at {@link #point()}, or NaN if it could not be computed. */
    double objective();

    /** Returns x. It is all NaN for a solve of a batch that threw or never began. */
    double[] point();

    /**
     * Returns the x that the iteration had reached when a limit stopped it, and otherwise {@link #point()}. It is often
     * nearer to a solution than the point is, but less feasible.
     */
    default double[] lastIterate() {
        return warmStart().point();
    }

    /** Returns the {@link #lastIterate()} with its multipliers and working set, for another solve to start from. */
    WarmStart warmStart();

    /** Returns c at {@link #point()}. */
    double[] constraintValues();

    /** Returns y in ∇f = Jᵀy + z: the rate at which the objective follows each constraint's active bound. */
    double[] multipliers();

    /** Returns z in ∇f = Jᵀy + z: the rate at which the objective follows each variable's active bound. */
    double[] boundMultipliers();

    /** Returns the largest violation of a constraint, each divided by max(1, |its bound|). */
    double infeasibility();

    /** Returns the largest entry of ∇f - Jᵀy - z, divided by max(1, |∇f|∞). */
    double stationarity();

    /** Returns the largest product of a multiplier and the distance to its bound, scaled as stationarity is. */
    double complementarity();

    /** Returns the constraints violated by more than the feasibility tolerance, worst first. */
    List<Violation> violations();

    /** Returns the attempts, each followed by the hand-overs, restarts and rules that it used, in the order of their first use. */
    List<TraceEntry> trace();

    /** Returns one of the counts. */
    long count(Count count);

    /** Returns the number of major iterations. */
    default long iterations() {
        return count(Count.ITERATIONS);
    }

    /** Returns the wall-clock time of the whole solve. */
    Duration time();

    /** Returns the wall-clock time of one phase. */
    Duration time(Phase phase);

    /** Returns the options of this solve, with each {@code auto} replaced by the back end or method it chose. */
    Options options();

    /** Returns the exception behind {@link Status#ERROR}. */
    Optional<Throwable> failure();

    /** Returns the bound, the gap and the nodes of the search, if the problem has {@link Decision}s. */
    default Optional<TreeSearch> treeSearch() {
        return Optional.empty();
    }

    /** Returns whether {@link Option#RELAX_INTEGERS} dropped some decision, so that this answers another problem. */
    default boolean isRelaxed() {
        return false;
    }
}
