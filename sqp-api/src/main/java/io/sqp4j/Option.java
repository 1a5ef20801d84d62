package io.sqp4j;

import java.util.ArrayList;
import java.util.List;

/**
 * The one declaration of each option: its key, type, range, default and help. Every way of setting an option, and the
 * reference page, comes from here.
 *
 * @param <T> the type of the option's value
 */
public final class Option<T> {
    /** How KKT matrices are stored and factored. */
    public enum Kkt {
        /** Choose by size and density. */
        AUTO,
        /** One dense matrix, factored by the back end. */
        DENSE,
        /** A sparse LDLᵀ, whose large fronts go to the back end. */
        SPARSE
    }

    /** Where second derivatives come from. */
    public enum Hessian {
        /** Gauss-Newton for a fit; else exact if the problem has it; otherwise choose by size. */
        AUTO,
        /** The problem's own Hessian. */
        EXACT,
        /** Dense BFGS with Powell's damping. */
        BFGS,
        /** Dense BFGS that skips updates without positive curvature. */
        BFGS_SKIP,
        /** Limited-memory BFGS. */
        LBFGS,
        /** Finite differences of gradients, coloured by the Hessian's pattern. */
        DIFFERENCES,
        /** For a sum of squares: JᵀJ, with Levenberg-Marquardt steps, and the whole Hessian where that does better. */
        GAUSS_NEWTON
    }

    /** How an indefinite Hessian H is replaced by H + αI. */
    public enum Convexify {
        /** Only where the other methods need it. */
        AUTO,
        /** Keep H. */
        NONE,
        /** Raise α until the KKT matrix has the right inertia. */
        INERTIA,
        /** Take α from Gershgorin's bound on the eigenvalues. */
        GERSHGORIN,
        /** Take α from the smallest eigenvalue. */
        EIGENVALUE
    }

    /** Which subproblem gives the step. */
    public enum Step {
        /** Choose for the problem. */
        AUTO,
        /** The quadratic program with all linearised constraints. */
        INEQUALITY,
        /** One equality system on an estimate of the active set. */
        EQUALITY,
        /** A normal step towards feasibility, then a tangential one. */
        COMPOSITE,
        /** One equality system on the barrier problem, then the inequality step to finish. */
        BARRIER
    }

    /** How steps are accepted far from a solution. */
    public enum Globalization {
        /** Choose for the problem. */
        AUTO,
        /** A box trust region with a filter. */
        TRUST_REGION,
        /** Backtracking on a merit function. */
        LINE_SEARCH,
        /** Take every full step. */
        NONE
    }

    private static final List<Option<?>> DECLARED = new ArrayList<>();

    /** The linear-algebra back end. */
    public static final Option<String> BACKEND = declare(
            "backend",
            ValueType.name("auto, java, jblas, openblas, cuda, or the name of an installed back end"),
            "auto",
            "Linear-algebra back end. auto takes the fastest that loads, for the size at hand.");

    /** How KKT matrices are stored and factored. */
    public static final Option<Kkt> KKT =
            declare("kkt", ValueType.choice(Kkt.values()), Kkt.AUTO, "How KKT matrices are stored and factored.");

    /** Where second derivatives come from. */
    public static final Option<Hessian> HESSIAN =
            declare("hessian", ValueType.choice(Hessian.values()), Hessian.AUTO, "Where second derivatives come from.");

    /** How an indefinite Hessian is shifted. */
    public static final Option<Convexify> CONVEXIFY = declare(
            "convexify", ValueType.choice(Convexify.values()), Convexify.AUTO, "How an indefinite Hessian is shifted.");

    /** Which subproblem gives the step. */
    public static final Option<Step> STEP =
            declare("step", ValueType.choice(Step.values()), Step.AUTO, "Which subproblem gives the step.");

    /** How steps are accepted far from a solution. */
    public static final Option<Globalization> GLOBALIZATION = declare(
            "globalization",
            ValueType.choice(Globalization.values()),
            Globalization.AUTO,
            "How steps are accepted far from a solution.");

    /** How many steps {@link Hessian#LBFGS} remembers. */
    public static final Option<Integer> LBFGS_MEMORY = declare(
            "lbfgs-memory",
            ValueType.wholeNumber(1),
            10,
            "How many steps hessian=lbfgs remembers. Each takes six vectors.");

    /** γ in the active-set estimate of {@link Step#EQUALITY}. */
    public static final Option<Double> EQUALITY_GAMMA = declare(
            "equality-gamma",
            ValueType.positiveUpTo(Double.MAX_VALUE, "a number above 0"),
            1.0,
            "step=equality takes a constraint g(x) <= 0 as active if g >= -gamma times its multiplier.");

    /** The most threads that one solve uses. */
    public static final Option<Integer> THREADS = declare(
            "threads",
            ValueType.wholeNumber(0),
            0,
            "Most threads that one solve uses in large factorisations, models and trees. 0 is one for each processor; 1 starts none.");

    /**
     * How near a solution an optimal result is: its {@link Certificate#gap()} is at most this fraction of the objective, beyond
     * round-off. An objective that is smaller than the tolerance counts as that large. The solve also aims at this for {@link Result#stationarity()} and {@link Result#complementarity()}.
     */
    public static final Option<Double> TOLERANCE = declare(
            "tolerance",
            ValueType.fraction(),
            1e-6,
            "Largest gap to the objective of the solution nearby at an optimal point, as a fraction of the objective.");

    /** How far an optimal result may violate a constraint, in the constraint's own units, beyond the round-off of its terms. */
    public static final Option<Double> FEASIBILITY_TOLERANCE = declare(
            "feasibility-tolerance",
            ValueType.fraction(),
            1e-7,
            "Largest violation of a constraint at an optimal point, in its own units, beyond the round-off of its terms.");

    /**
     * The largest error in a value that finite differences are taken of: a residual, an objective or a nonlinear constraint. For
     * output with three decimals it is 0.0005. Noise is measured in any case, but only once shorter differences have failed.
     */
    public static final Option<Double> NOISE = declare(
            "noise",
            ValueType.finiteFromZero(),
            0.0,
            "Largest error in a value of a callback that has no derivatives. With 0 the solver measures it when it needs to.");

    /** The most major iterations. */
    public static final Option<Integer> MAX_ITERATIONS =
            declare("max-iterations", ValueType.wholeNumber(0), 10_000, "Most major iterations.");

    /** The most computations of the objective. */
    public static final Option<Integer> MAX_EVALUATIONS = declare(
            "max-evaluations",
            ValueType.wholeNumber(1),
            Integer.MAX_VALUE,
            "Most computations of the objective, counting those for finite differences.");

    /** The most wall-clock seconds of one solve. */
    public static final Option<Double> TIME_LIMIT = declare(
            "time-limit", ValueType.positiveOrInfinite(), Double.POSITIVE_INFINITY, "Most seconds for one solve.");

    /** Which GPU the cuda back end uses. */
    public static final Option<Integer> CUDA_DEVICE =
            declare("cuda-device", ValueType.wholeNumber(0), 0, "Which GPU the cuda back end uses, counted from 0.");

    /** The file of timings by which {@code backend=auto} chooses, or {@code none}. */
    public static final Option<String> HARDWARE_PROFILE = declare(
            "hardware-profile",
            ValueType.path("none, or the path of a file"),
            "none",
            "Timings from sqp-bench tune, by which backend=auto chooses the back end and its threads.");

    /** Whether every {@link Decision} but complementarity is dropped, by a solver or as a .nl file is read. */
    public static final Option<Boolean> RELAX_INTEGERS = declare(
            "relax-integers",
            ValueType.flag(),
            false,
            "Drop integrality, lot sizes and special ordered sets, and solve the continuous relaxation.");

    /** Which objective of a .nl file is used. */
    public static final Option<Integer> OBJECTIVE_NUMBER = declare(
            "objective-number",
            ValueType.wholeNumber(0),
            1,
            "Which objective of a .nl file is used, counted from 1. 0 seeks a feasible point.");

    /** The {@link TreeSearch#gap()} at which branch and bound ends. */
    public static final Option<Double> RELATIVE_GAP = declare(
            "relative-gap",
            ValueType.finiteFromZero(),
            1e-4,
            "Branch and bound ends when its bound is within this fraction of the best objective.");

    /** The distance from the best objective to the bound at which branch and bound ends. */
    public static final Option<Double> ABSOLUTE_GAP = declare(
            "absolute-gap",
            ValueType.finiteFromZero(),
            1e-9,
            "Branch and bound also ends when its bound is within this distance of the best objective.");

    /** The most nodes of branch and bound. */
    public static final Option<Integer> NODE_LIMIT =
            declare("node-limit", ValueType.wholeNumber(0), Integer.MAX_VALUE, "Most nodes of branch and bound.");

    /** Whether the problem without its decisions is declared convex. If it is not so, a proof can be wrong. */
    public static final Option<Boolean> ASSUME_CONVEX = declare(
            "assume-convex",
            ValueType.flag(),
            false,
            "Declare the continuous relaxation convex, so that branch and bound gives a proof where it cannot show that.");

    /** Whether a problem whose only decisions are complementarity is solved by branch and bound, and not locally. */
    public static final Option<Boolean> BEST_BRANCH = declare(
            "best-branch",
            ValueType.flag(),
            false,
            "Seek the best branch of the complementarity constraints by branch and bound, instead of a local solution.");

    private static final List<Option<?>> ALL = List.copyOf(DECLARED);

    final int index;
    final ValueType<T> type;
    private final String key;
    private final T defaultValue;
    private final String help;

    private Option(int index, String key, ValueType<T> type, T defaultValue, String help) {
        this.index = index;
        this.key = key;
        this.type = type;
        this.defaultValue = defaultValue;
        this.help = help;
    }

    private static <T> Option<T> declare(String key, ValueType<T> type, T defaultValue, String help) {
        Option<T> option = new Option<>(DECLARED.size(), key, type, defaultValue, help);
        DECLARED.add(option);
        return option;
    }

    /** Returns every option, in the order of the reference page. */
    public static List<Option<?>> all() {
        return ALL;
    }

    /** Returns the key, such as {@code max-iterations}. */
    public String key() {
        return key;
    }

    /** Returns the value that holds when none is set. */
    public T defaultValue() {
        return defaultValue;
    }

    /** Returns the allowed values, in words. */
    public String rule() {
        return type.rule();
    }

    /** Returns what the option does, in a sentence or two. */
    public String help() {
        return help;
    }

    @Override
    public String toString() {
        return key;
    }
}
