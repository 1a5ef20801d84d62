package io.sqp4j.core.assembly;

import io.sqp4j.InvalidOptionException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Sparsity;
import io.sqp4j.core.fit.Fit;
import io.sqp4j.core.hessian.DifferenceHessian;
import io.sqp4j.core.hessian.ExactHessian;
import io.sqp4j.core.hessian.GaussNewtonHessian;
import io.sqp4j.core.hessian.HessianModel;
import io.sqp4j.core.hessian.QuasiNewton;
import io.sqp4j.core.hessian.convexify.EigenvalueShift;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.problem.EntryLayout;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.search.BarrierUse;
import org.jspecify.annotations.Nullable;

/** Refuses methods that make no sense together or for a problem, and says what each {@code auto} stands for. */
public final class MethodChoice {
    /** Up to this many variables, dense updates and factors cost less than the iterations that they save. */
    private static final int MOST_DENSE_VARIABLES = 150;

    /** Differences are worth up to this many calls of the problem an iteration, since they give Newton's rate. */
    private static final int MOST_CALLS_PER_HESSIAN = 100;

    /** Dense BFGS keeps two triangles, their indices and two copies of the KKT matrix. */
    private static final double DENSE_BYTES_PER_SQUARED_VARIABLE = 26;

    /** L-BFGS keeps six vectors for each step, and an array's header and reference are worth a few entries. */
    private static final double LIMITED_BYTES_PER_ENTRY = 6 * Double.BYTES;

    private static final double VECTOR_OVERHEAD = 4;

    private MethodChoice() {}

    /** Refuses options that make no sense together, whatever the problem. */
    public static void check(Options options) {
        if (isQuasiNewton(options.get(Option.HESSIAN)) && shifts(options)) {
            throw clash(options, Option.CONVEXIFY, Option.HESSIAN, "a BFGS matrix is positive definite already");
        }
        Option.Globalization globalization = options.get(Option.GLOBALIZATION);
        if (options.get(Option.STEP) == Option.Step.COMPOSITE
                && (globalization == Option.Globalization.LINE_SEARCH || globalization == Option.Globalization.NONE)) {
            throw clash(options, Option.STEP, Option.GLOBALIZATION, "a composite step divides up a trust region");
        }
    }

    /** Returns the source of curvature, unshifted, for a problem. */
    static HessianModel hessian(Options options, Evaluator evaluator, @Nullable Fit fit) {
        Structure structure = evaluator.structure;
        int order = structure.variableCount;
        if (options.get(Option.CONVEXIFY) == Option.Convexify.EIGENVALUE && order > EigenvalueShift.LARGEST_ORDER) {
            String reason = "it has " + order + " variables, and the limit is " + EigenvalueShift.LARGEST_ORDER;
            throw unsuited(options, Option.CONVEXIFY, reason, "convexify=inertia");
        }
        return switch (options.get(Option.HESSIAN)) {
            case AUTO ->
                fit != null && suitsGaussNewton(options, evaluator, fit)
                        ? new GaussNewtonHessian(evaluator, fit.normal(evaluator))
                        : automaticHessian(options, evaluator);
            case GAUSS_NEWTON -> {
                if (fit == null) {
                    throw unsuited(
                            options,
                            Option.HESSIAN,
                            "its objective is not known to be a sum of squares",
                            "hessian=auto");
                }
                yield new GaussNewtonHessian(evaluator, fit.normal(evaluator));
            }
            case EXACT -> {
                if (!structure.hasHessian) {
                    throw unsuited(options, Option.HESSIAN, "it supplies no Hessian", "hessian=auto");
                }
                yield new ExactHessian(evaluator);
            }
            case BFGS, BFGS_SKIP -> {
                if (!MemoryBudget.fitsOneArray((long) order * order)
                        || !MemoryBudget.fits(DENSE_BYTES_PER_SQUARED_VARIABLE * order * order)) {
                    String reason = "a dense matrix for its " + order + " variables would not fit in the heap";
                    throw unsuited(options, Option.HESSIAN, reason, "hessian=lbfgs");
                }
                yield new QuasiNewton(evaluator, options.get(Option.HESSIAN), 0);
            }
            case LBFGS -> limited(options, evaluator);
            case DIFFERENCES -> differences(evaluator, structure.problem.hessianPattern());
        };
    }

    /** Returns the options with each method named, given the unshifted Hessian that was chosen. */
    static Options resolve(Options given, HessianModel hessian) {
        Options options = given.with(Option.HESSIAN, hessian.kind());
        if (options.get(Option.STEP) == Option.Step.AUTO) {
            options = options.with(Option.STEP, Option.Step.INEQUALITY);
        }
        if (options.get(Option.GLOBALIZATION) == Option.Globalization.AUTO) {
            options = options.with(Option.GLOBALIZATION, Option.Globalization.TRUST_REGION);
        }
        if (options.get(Option.CONVEXIFY) != Option.Convexify.AUTO) {
            return options;
        }
        // Without a trust region, negative curvature leaves the subproblem with no minimum.
        boolean needsShift = options.get(Option.GLOBALIZATION) != Option.Globalization.TRUST_REGION
                && !isQuasiNewton(hessian.kind());
        return options.with(Option.CONVEXIFY, needsShift ? Option.Convexify.INERTIA : Option.Convexify.NONE);
    }

    /** The barrier step takes more iterations, so {@code auto} turns to it only where exact derivatives make them cheap. */
    static BarrierUse barrierUse(Options given, Options resolved, Structure structure) {
        if (given.get(Option.STEP) == Option.Step.BARRIER) {
            return BarrierUse.FIRST;
        }
        boolean isFree = given.get(Option.STEP) == Option.Step.AUTO
                && given.get(Option.GLOBALIZATION) == Option.Globalization.AUTO
                && resolved.get(Option.CONVEXIFY) == Option.Convexify.NONE;
        boolean isExact =
                resolved.get(Option.HESSIAN) == Option.Hessian.EXACT && structure.hasGradient && structure.hasJacobian;

        return isFree && isExact ? BarrierUse.IN_RESERVE : BarrierUse.NEVER;
    }

    /** Returns whether the options leave the steps of a fit to the solver. */
    static boolean allowsDampedSteps(Options options) {
        Option.Step step = options.get(Option.STEP);
        Option.Globalization globalization = options.get(Option.GLOBALIZATION);
        return (step == Option.Step.AUTO || step == Option.Step.INEQUALITY)
                && (globalization == Option.Globalization.AUTO || globalization == Option.Globalization.TRUST_REGION)
                && !shifts(options);
    }

    /** A large model with constraints has its exact Hessian at little more cost, and with that the barrier step. */
    private static boolean suitsGaussNewton(Options options, Evaluator evaluator, Fit fit) {
        return fit.hasCostlyHessian()
                || (fit.isNonlinearFit()
                        && allowsDampedSteps(options)
                        && (evaluator.structure.constraintCount == 0 || fit.isDense(evaluator)));
    }

    private static HessianModel automaticHessian(Options options, Evaluator evaluator) {
        Structure structure = evaluator.structure;
        if (structure.hasHessian) {
            return new ExactHessian(evaluator);
        }
        Sparsity pattern = structure.problem.hessianPattern();
        if (shifts(options)) {
            return differences(evaluator, pattern);
        }
        if (structure.variableCount <= MOST_DENSE_VARIABLES) {
            return new QuasiNewton(evaluator, Option.Hessian.BFGS, 0);
        }
        if (pattern != null) {
            DifferenceHessian differences = differences(evaluator, pattern);
            if (differences.groupCount() * evaluator.callsPerGradient() <= MOST_CALLS_PER_HESSIAN) {
                return differences;
            }
        }
        return limited(options, evaluator);
    }

    private static HessianModel limited(Options options, Evaluator evaluator) {
        int memory = options.get(Option.LBFGS_MEMORY);
        Structure structure = evaluator.structure;
        double entries = VECTOR_OVERHEAD + structure.variableCount + structure.constraintCount;
        if (!MemoryBudget.fits(LIMITED_BYTES_PER_ENTRY * memory * entries)) {
            throw unsuited(options, Option.LBFGS_MEMORY, "so many steps would not fit in the heap", "fewer");
        }
        return new QuasiNewton(evaluator, Option.Hessian.LBFGS, memory);
    }

    private static DifferenceHessian differences(Evaluator evaluator, @Nullable Sparsity pattern) {
        EntryLayout layout = EntryLayout.ofHessian(pattern, evaluator.structure.variableCount);
        return new DifferenceHessian(evaluator, layout.newMatrix());
    }

    /** Returns whether to examine the end of a fit. A quasi-Newton solve of a large fit never forms the matrix for that. */
    static boolean probesPlateaus(Options resolved, Evaluator evaluator, Fit fit) {
        return fit.isOfData() && (!isQuasiNewton(resolved.get(Option.HESSIAN)) || fit.isDense(evaluator));
    }

    private static boolean isQuasiNewton(Option.Hessian hessian) {
        return hessian == Option.Hessian.BFGS || hessian == Option.Hessian.BFGS_SKIP || hessian == Option.Hessian.LBFGS;
    }

    private static boolean shifts(Options options) {
        Option.Convexify convexify = options.get(Option.CONVEXIFY);
        return convexify != Option.Convexify.AUTO && convexify != Option.Convexify.NONE;
    }

    private static InvalidOptionException clash(Options options, Option<?> one, Option<?> other, String reason) {
        return new InvalidOptionException(spell(options, one) + " makes no sense with " + spell(options, other) + ": "
                + reason + "; leave one of them at auto");
    }

    private static InvalidOptionException unsuited(Options options, Option<?> option, String reason, String advice) {
        return new InvalidOptionException(
                spell(options, option) + " does not suit this problem: " + reason + "; use " + advice);
    }

    private static String spell(Options options, Option<?> option) {
        return option.key() + "=" + options.asMap().get(option.key());
    }
}
