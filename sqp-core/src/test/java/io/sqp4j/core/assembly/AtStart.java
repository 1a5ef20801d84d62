package io.sqp4j.core.assembly;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.certificate.Judge;
import io.sqp4j.core.certificate.StoppingTest;
import io.sqp4j.core.form.Form;
import io.sqp4j.core.form.Forms;
import io.sqp4j.core.hessian.HessianModel;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.method.Method;
import io.sqp4j.core.method.Methods;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.method.activeset.Globalization;
import io.sqp4j.core.method.activeset.StepMethod;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.qp.QpSolver.Outcome;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.core.scaling.ScaleEstimator;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.Subproblems;
import io.sqp4j.core.step.TrustRadius;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** The parts of a solve that stands at its start point, for tests that drive one part by hand in place of the loop. */
public final class AtStart {
    public final Assembly parts;
    public final Evaluator evaluator;
    public final Iterate iterate;
    public final Subproblems subproblems;
    public final HessianModel hessian;
    public final LocalModel model;
    public final KktSystem system;
    public final QpSolver qpSolver;
    public final StepMethod method;
    public final Step step;
    public final TrustRadius radius;
    public final Globalization globalization;
    public final Judge judge;
    public final StoppingTest stoppingTest;
    public final ScaleEstimator scales;
    public final Methods methods;
    public final Statistics statistics = new Statistics();
    public final Budget budget = new Budget();

    public AtStart(Problem problem, String spelled, double... multipliers) {
        Options options = Case.options(spelled);
        Form form = new Forms(problem, 1, false).current(null);
        parts = new Assembly(form, options, Backends.of(options), statistics, budget, new Assembly.Stages());
        budget.start(System.nanoTime(), options);
        evaluator = parts.evaluator;
        iterate = parts.iterate;
        subproblems = parts.subproblems;
        hessian = subproblems.hessian;
        model = subproblems.model;
        system = subproblems.system;
        qpSolver = subproblems.solver;
        step = subproblems.step;
        radius = subproblems.radius;
        judge = parts.judge;
        stoppingTest = judge.firstOrder;
        scales = parts.scales;
        methods = parts.methods;
        method = parts.methods.steps;
        globalization = parts.methods.globalization;
        parts.loop.position.reset(false);
        double[] start = new double[problem.variableCount()];
        problem.start(start);
        evaluator.violation.calibrate(tryAt(start));
        iterate.moveToTrial();
        iterate.remeasure();
        iterate.setMultipliers(Arrays.copyOf(multipliers, problem.constraintCount()));
        globalization.begin();
        judge.divergence.begin();
        judge.begin();
        stoppingTest.measure();
    }

    /** Leaves the user's units for the natural sizes at the current point. */
    public AtStart scaled() {
        Scaling change = scales.atStart(iterate.current(), true, true);
        evaluator.rescale(change);
        iterate.rescale(change);
        subproblems.rescale(change);
        stoppingTest.begin();
        stoppingTest.measure();
        return this;
    }

    /** Evaluates the trial point at x. */
    public Point tryAt(double... x) {
        Point point = iterate.trial();
        Vectors.copy(x, point.x);
        assertThat(evaluator.constraints(point) && evaluator.objective(point) && evaluator.derivatives(point))
                .isTrue();
        return point;
    }

    public void moveTo(double... x) {
        tryAt(x);
        take(Progress.ACCEPTED);
    }

    /** Does what the loop would with a method's answer, and measures the point. */
    public Progress take(Progress progress) {
        if (progress.duals != null) {
            iterate.moveMultipliers(progress.duals.multipliers, progress.isAccepted() ? progress.duals.fraction : 1);
        }
        if (progress.isAccepted()) {
            iterate.moveToTrial();
        }
        stoppingTest.measure();
        return progress;
    }

    /** Makes a call that must leave the point, the multipliers and the scale as they are. */
    public <R> R withoutChange(Supplier<R> call) {
        String before = state();
        R answer = call.get();
        assertThat(state()).as("the iterate and the scale").isEqualTo(before);
        return answer;
    }

    /** Runs one iteration of a method, which may change nothing itself. Returns the step's progress, and then who goes on. */
    public List<Progress> iterate(Method tried) {
        Progress attempted = take(withoutChange(tried::attempt));
        Progress lesson = take(withoutChange(() -> tried.learn(attempted)));
        Progress last = lesson.isDeadEnd() ? lesson : attempted;
        return List.of(last, withoutChange(() -> tried.next(last)));
    }

    /** Computes the step within a radius that is only a guess. */
    public Outcome computeStep(double within) {
        return method.compute(within, false, Goal.MINIMUM, step);
    }

    /** Makes the step a given one, with what the model of the objective predicts for it. */
    public Step propose(double... direction) {
        Vectors.copy(direction, step.direction());
        step.solution.fraction = 1;
        step.measure(model.ofObjective(radius.value(), false, Goal.MINIMUM));
        return step;
    }

    private String state() {
        Point point = iterate.current();
        Scaling scaling = evaluator.scaling;
        return Arrays.deepToString(new double[][] {
            point.x,
            point.constraints,
            point.gradient,
            point.jacobian.values,
            iterate.multipliers(),
            scaling.variables,
            scaling.rows,
            evaluator.violation.weights,
            {point.objective, point.violation, scaling.objective(), evaluator.tolerances.feasibility()}
        });
    }
}
