package io.sqp4j.core.driver;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.core.barrier.BarrierMethod;
import io.sqp4j.core.fit.Fit;
import io.sqp4j.core.globalization.FilterTrustRegion;
import io.sqp4j.core.globalization.FullSteps;
import io.sqp4j.core.globalization.Globalization;
import io.sqp4j.core.globalization.LineSearch;
import io.sqp4j.core.globalization.TrustRadius;
import io.sqp4j.core.hessian.HessianModel;
import io.sqp4j.core.hessian.convexify.EigenvalueShift;
import io.sqp4j.core.hessian.convexify.FadingShift;
import io.sqp4j.core.hessian.convexify.GershgorinShift;
import io.sqp4j.core.hessian.convexify.InertiaShift;
import io.sqp4j.core.hessian.convexify.ShiftedHessian;
import io.sqp4j.core.kkt.KktStorage;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.problem.Callbacks;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.problem.Tolerances;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.qp.strategy.QpSolvers;
import io.sqp4j.core.recovery.ChangeOver;
import io.sqp4j.core.recovery.Path;
import io.sqp4j.core.recovery.RestartPolicy;
import io.sqp4j.core.restoration.Restoration;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.core.scaling.ScaleEstimator;
import io.sqp4j.core.step.CompositeStep;
import io.sqp4j.core.step.EqualityStep;
import io.sqp4j.core.step.InequalityStep;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.MultiplierEstimate;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.StepMethod;
import io.sqp4j.core.termination.Snapshot;
import io.sqp4j.core.termination.StoppingTest;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Chooses the methods for one problem, and wires them together with their workspace. */
public final class SolverContext {

    public final Options options;
    public final Statistics statistics = new Statistics();
    public final Budget budget = new Budget();
    public final Evaluator evaluator;
    public final Iterate iterate;
    public final HessianModel hessian;
    final LocalModel model;
    public final KktStorage storage;
    public final KktSystem system;
    final QpSolver qpSolver;
    final StepMethod method;
    final Step step;
    final TrustRadius radius = new TrustRadius();
    final Globalization globalization;
    public final StoppingTest stoppingTest;
    final ChangeOver.Mode barrierMode;
    final RestartPolicy restarts;
    final ScaleEstimator scales;

    /** Null unless the objective is a sum of squares. */
    final @Nullable Fit fit;

    /** The point to report. */
    public final Snapshot best;

    private @Nullable BarrierMethod barrier;
    private Path path = Path.COLD;
    private @Nullable Restoration restoration;
    private @Nullable MultiplierEstimate estimate;

    public SolverContext(Problem problem, Options given, Backends backends) {
        this(problem, given, backends, () -> {});
    }

    /** Runs a check between the larger parts. Nothing needs closing if it throws. */
    public SolverContext(Problem problem, Options given, Backends backends, Runnable budgetCheck) {
        fit = Fit.of(problem, statistics, budget, given.get(Option.MAX_EVALUATIONS));
        Structure structure = new Structure(fit == null ? problem : fit.problem);
        budgetCheck.run();
        evaluator = new Evaluator(
                structure,
                new Callbacks(structure, statistics, budget, given.get(Option.MAX_EVALUATIONS)),
                new Tolerances(given));
        iterate = new Iterate(structure, evaluator.violation);
        step = new Step(structure);
        budgetCheck.run();
        HessianModel unshifted = MethodChoice.hessian(given, evaluator, fit);
        budgetCheck.run();
        options = MethodChoice.resolve(given, unshifted);
        barrierMode = MethodChoice.barrierMode(given, options, structure);
        storage = new KktStorage(options, backends, budget, statistics);
        system = new KktSystem(unshifted.matrix(), iterate.current().jacobian, storage, statistics, budget);
        int order = structure.variableCount;
        hessian = switch (options.get(Option.CONVEXIFY)) {
            case AUTO, NONE -> unshifted;
            case INERTIA -> new ShiftedHessian(unshifted, new InertiaShift(system, evaluator.bounds, step.solution));
            case GERSHGORIN -> new ShiftedHessian(unshifted, new FadingShift(new GershgorinShift(order)));
            case EIGENVALUE -> new ShiftedHessian(unshifted, new FadingShift(new EigenvalueShift(order, budget)));
        };
        model = new LocalModel(evaluator, iterate, hessian);
        qpSolver = QpSolvers.suitedTo(model.program(), system, statistics, budget);
        budgetCheck.run();
        StepMethod inequality = new InequalityStep(model, qpSolver);
        method = switch (options.get(Option.STEP)) {
            case AUTO, INEQUALITY, BARRIER -> inequality;
            case EQUALITY -> new EqualityStep(model, qpSolver, inequality, options.get(Option.EQUALITY_GAMMA));
            case COMPOSITE -> new CompositeStep(evaluator, iterate, model, qpSolver, inequality);
        };
        globalization = switch (options.get(Option.GLOBALIZATION)) {
            case AUTO, TRUST_REGION -> new FilterTrustRegion(evaluator, iterate, method, radius, qpSolver.isCostly());
            case LINE_SEARCH -> new LineSearch(evaluator, iterate, method, radius);
            case NONE -> new FullSteps(evaluator, iterate, radius);
        };
        budgetCheck.run();
        stoppingTest = new StoppingTest(evaluator, iterate);
        restarts = new RestartPolicy(evaluator, barrierMode);
        best = new Snapshot(evaluator);
        scales = new ScaleEstimator(evaluator, model);
    }

    /** Returns the options, with the step that the last path took. */
    public Options chosenOptions() {
        return path.usesBarrier() ? options.with(Option.STEP, Option.Step.BARRIER) : options;
    }

    /** Returns the restoration phase, which many solves never need. */
    Restoration restoration() {
        if (restoration == null) {
            try {
                restoration = new Restoration(evaluator, iterate, model, hessian, system, qpSolver, radius);
            } catch (OutOfMemoryError full) {
                throw MemoryBudget.tooLarge("Restoration");
            }
        }
        return restoration;
    }

    /** Returns the barrier method, which many solves never need. */
    BarrierMethod barrier() {
        if (barrier == null) {
            try {
                barrier = new BarrierMethod(evaluator, iterate, hessian, model, system, step);
            } catch (OutOfMemoryError full) {
                throw MemoryBudget.tooLarge("The barrier method");
            }
        }
        return barrier;
    }

    /** Returns first-order multipliers at the current point; see {@link MultiplierEstimate}. */
    double[] estimateMultipliers() {
        if (estimate == null) {
            try {
                estimate = new MultiplierEstimate(iterate, model, qpSolver);
            } catch (OutOfMemoryError full) {
                throw MemoryBudget.tooLarge("The estimate of the multipliers");
            }
        }
        return estimate.at(step);
    }

    /** Readies every part for a path. Unless it is warm, nothing is kept from earlier ones but workspace. */
    void beginPath(Path next) {
        path = next;
        boolean warm = next == Path.WARM;
        if (!warm) {
            evaluator.scaling.reset();
            step.solution.clear();
        }
        evaluator.beginSolve();
        if (fit != null) {
            fit.beginPath();
        }
        model.forgetHessian();
        system.reset();
        hessian.beginSolve(warm);
        qpSolver.reset();
    }

    /** Readies the parts for another path from the current point, in the present scale. */
    void changePath(Path next) {
        path = next;
        step.solution.clear();
        system.reset();
        qpSolver.reset();
    }

    /** Readies the parts for a paused path. They keep what they have learned unless they were stopped in mid-work. */
    void resumePath(boolean wasAborted) {
        model.forgetHessian();
        if (wasAborted) {
            system.reset();
            qpSolver.reset();
        }
    }

    /** Forgets a Hessian that the iterates have shaped. */
    void forgetLearnedCurvature() {
        if (!hessian.isExact()) {
            hessian.beginSolve(false);
            model.forgetHessian();
        }
    }

    /** Makes the current point the one to report. */
    void keepCurrent() {
        best.take(iterate.current(), iterate.multipliers(), stoppingTest.residuals().reported);
    }

    /** Changes the working scale, and converts all that is kept in it. */
    void rescale(Scaling change) {
        if (change.isIdentity()) {
            return;
        }
        evaluator.rescale(change);

        iterate.rescale(change);
        model.rescale(change);
        if (fit != null) {
            fit.rescale(change);
        }
        change.scalePoint(step.solution.step);
        change.scaleMultipliers(step.solution.multipliers);
        qpSolver.reset();
    }

    /** Computes the current point's differences again, after their accuracy or their lengths have changed. */
    void differenceAgain() {
        Point point = iterate.trial();
        point.copyValuesFrom(iterate.current());
        evaluator.measureNoise(point);
        if (evaluator.derivatives(point)) {
            iterate.moveToTrial();
        } else {
            // The old differences must serve, and they prove nothing.
            Arrays.fill(iterate.current().gradientErrors, Double.MAX_VALUE);
            Arrays.fill(iterate.current().jacobianErrors, Double.MAX_VALUE);
        }
    }
}
