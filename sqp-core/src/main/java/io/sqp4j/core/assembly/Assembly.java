package io.sqp4j.core.assembly;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.core.certificate.Judge;
import io.sqp4j.core.fit.Fit;
import io.sqp4j.core.form.Form;
import io.sqp4j.core.hessian.HessianModel;
import io.sqp4j.core.hessian.convexify.EigenvalueShift;
import io.sqp4j.core.hessian.convexify.FadingShift;
import io.sqp4j.core.hessian.convexify.GershgorinShift;
import io.sqp4j.core.hessian.convexify.InertiaShift;
import io.sqp4j.core.hessian.convexify.ShiftedHessian;
import io.sqp4j.core.kkt.KktStorage;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.loop.Loop;
import io.sqp4j.core.problem.Callbacks;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.problem.Tolerances;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.core.scaling.ScaleEstimator;
import io.sqp4j.core.search.BarrierUse;
import io.sqp4j.core.search.Search;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.Subproblems;
import io.sqp4j.spi.support.Checkpoint;
import org.jspecify.annotations.Nullable;

/** The parts for one form of a problem. Each is given just those that it works with, and none knows of this class. */
public final class Assembly {
    /** The options, with each method named. */
    public final Options options;

    public final Evaluator evaluator;
    public final Iterate iterate;
    public final KktStorage storage;
    public final Subproblems subproblems;
    public final Judge judge;
    public final Loop loop;
    public final Search search;

    final ScaleEstimator scales;
    final ChosenMethods methods;

    /** The stages that take long. Those that were finished before a limit struck serve the next try. */
    public static final class Stages {
        private @Nullable Fit fit;
        private @Nullable Evaluator evaluator;
        private @Nullable HessianModel hessian;
    }

    /** Passes {@link Checkpoint}s. Nothing needs closing if one of them throws. */
    public Assembly(Form form, Options given, Backends backends, Statistics statistics, Budget budget, Stages done) {
        Checkpoint.reach();
        if (done.fit == null) {
            done.fit = Fit.of(form.problem, form.squares, given.get(Option.NOISE), statistics, budget);
        }
        Fit fit = done.fit;
        if (done.evaluator == null) {
            Structure made = new Structure(fit == null ? form.problem : fit.problem, form.gradientSize());
            done.evaluator = new Evaluator(made, new Callbacks(made, statistics, budget), new Tolerances(given));
        }
        evaluator = done.evaluator;
        Structure structure = evaluator.structure;
        Checkpoint.reach();
        if (done.hessian == null) {
            done.hessian = MethodChoice.hessian(given, evaluator, fit);
        }
        HessianModel unshifted = done.hessian;
        Checkpoint.reach();
        iterate = new Iterate(structure, evaluator.violation);
        Step step = new Step(structure);
        Checkpoint.reach();
        options = MethodChoice.resolve(given, unshifted);
        storage = new KktStorage(options, backends, budget, statistics);
        KktSystem system = new KktSystem(unshifted.matrix(), iterate.current().jacobian, storage, statistics, budget);
        int order = structure.variableCount;
        HessianModel hessian = switch (options.get(Option.CONVEXIFY)) {
            case AUTO, NONE -> unshifted;
            case INERTIA -> new ShiftedHessian(unshifted, new InertiaShift(system, evaluator.bounds, step.solution));
            case GERSHGORIN -> new ShiftedHessian(unshifted, new FadingShift(new GershgorinShift(order)));
            case EIGENVALUE -> new ShiftedHessian(unshifted, new FadingShift(new EigenvalueShift(order, budget)));
        };
        subproblems = new Subproblems(evaluator, iterate, hessian, system, step);
        Checkpoint.reach();
        scales = new ScaleEstimator(evaluator, subproblems.model);
        judge = new Judge(evaluator, iterate, subproblems, scales, form.lifting());
        BarrierUse barrier = MethodChoice.barrierUse(given, options, structure);
        methods = new ChosenMethods(options, evaluator, iterate, subproblems, judge, fit, barrier);
        Checkpoint.reach();
        boolean hasRadius = options.get(Option.GLOBALIZATION) == Option.Globalization.TRUST_REGION;
        Loop.Display display = new Loop.Display(form, hasRadius);
        loop = new Loop(evaluator, iterate, subproblems, scales, judge, methods, fit, display);
        Fit probed = fit != null && MethodChoice.probesPlateaus(options, evaluator, fit) ? fit : null;
        search = new Search(evaluator, iterate, subproblems, judge, loop, barrier, probed);
    }

    /** Returns the options, with the step, the factors and the back end that the last solve ended on. */
    public Options chosenOptions() {
        return storage.withChoices(search.endedOnBarrier() ? options.with(Option.STEP, Option.Step.BARRIER) : options);
    }
}
