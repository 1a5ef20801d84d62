package io.sqp4j.core.assembly;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.core.certificate.Judge;
import io.sqp4j.core.fit.Fit;
import io.sqp4j.core.hessian.GaussNewtonHessian;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.method.Method;
import io.sqp4j.core.method.Methods;
import io.sqp4j.core.method.activeset.ActiveSetMethod;
import io.sqp4j.core.method.activeset.CompositeStep;
import io.sqp4j.core.method.activeset.EqualityStep;
import io.sqp4j.core.method.activeset.FilterTrustRegion;
import io.sqp4j.core.method.activeset.FullSteps;
import io.sqp4j.core.method.activeset.Globalization;
import io.sqp4j.core.method.activeset.InequalityStep;
import io.sqp4j.core.method.activeset.LineSearch;
import io.sqp4j.core.method.activeset.StepMethod;
import io.sqp4j.core.method.barrier.BarrierMethod;
import io.sqp4j.core.method.fit.LevenbergMarquardt;
import io.sqp4j.core.method.fit.SparseLevenbergMarquardt;
import io.sqp4j.core.method.restoration.Restoration;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.search.BarrierUse;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.Subproblems;
import io.sqp4j.core.step.TrustRadius;
import org.jspecify.annotations.Nullable;

/** The methods that the options choose. This is the only class that knows them all. */
final class ChosenMethods implements Methods {
    final StepMethod steps;
    final Globalization globalization;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final Subproblems subproblems;
    private final Judge judge;
    private final BarrierUse barrierUse;
    private final Method activeSet;
    private final @Nullable Method damped;
    private @Nullable Method restoration;
    private @Nullable Method barrier;

    ChosenMethods(
            Options options,
            Evaluator evaluator,
            Iterate iterate,
            Subproblems subproblems,
            Judge judge,
            @Nullable Fit fit,
            BarrierUse barrierUse) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.subproblems = subproblems;
        this.judge = judge;
        this.barrierUse = barrierUse;
        LocalModel model = subproblems.model;
        QpSolver solver = subproblems.solver;
        TrustRadius radius = subproblems.radius;
        StepMethod inequality = new InequalityStep(model, solver, evaluator.trace);
        steps = switch (options.get(Option.STEP)) {
            case AUTO, INEQUALITY, BARRIER -> inequality;
            case EQUALITY -> new EqualityStep(model, solver, inequality, options.get(Option.EQUALITY_GAMMA));
            case COMPOSITE -> new CompositeStep(evaluator, iterate, model, solver, inequality);
        };
        globalization = switch (options.get(Option.GLOBALIZATION)) {
            case AUTO, TRUST_REGION -> new FilterTrustRegion(evaluator, iterate, steps, radius, solver.isCostly());
            case LINE_SEARCH -> new LineSearch(evaluator, iterate, steps, radius);
            case NONE -> new FullSteps(evaluator, iterate, radius);
        };
        activeSet = new ActiveSetMethod(evaluator, iterate, subproblems, steps, globalization, judge);
        damped = fit != null
                        && subproblems.hessian instanceof GaussNewtonHessian hessian
                        && MethodChoice.allowsDampedSteps(options)
                ? dampedSteps(hessian, fit)
                : null;
    }

    private @Nullable Method dampedSteps(GaussNewtonHessian hessian, Fit fit) {
        if (fit.isDense(evaluator)) {
            return new LevenbergMarquardt(evaluator, iterate, subproblems, judge.firstOrder, hessian, fit);
        }
        return evaluator.structure.constraintCount == 0 && fit.squares.isDeclared()
                ? new SparseLevenbergMarquardt(evaluator, iterate, subproblems, judge.firstOrder, hessian, fit)
                : null;
    }

    @Override
    public Method activeSet() {
        return activeSet;
    }

    @Override
    public Method restoration() {
        if (restoration == null) {
            try {
                restoration = new Restoration(evaluator, iterate, subproblems, judge.firstOrder, globalization);
            } catch (OutOfMemoryError full) {
                throw MemoryBudget.tooLarge("Restoration");
            }
        }
        return restoration;
    }

    @Override
    public Method barrier() {
        if (barrier == null) {
            boolean mayGiveUp = barrierUse == BarrierUse.IN_RESERVE;
            try {
                barrier = new BarrierMethod(evaluator, iterate, subproblems, judge, mayGiveUp);
            } catch (OutOfMemoryError full) {
                throw MemoryBudget.tooLarge("The barrier method");
            }
        }
        return barrier;
    }

    @Override
    public @Nullable Method fit() {
        return damped;
    }
}
