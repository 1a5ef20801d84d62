package io.sqp4j.core.driver;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.globalization.Globalization;
import io.sqp4j.core.globalization.TrustRadius;
import io.sqp4j.core.hessian.HessianModel;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.qp.QpSolver.Outcome;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.recovery.Path;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.StepMethod;
import io.sqp4j.core.termination.StoppingTest;
import java.util.Arrays;

/** The parts of a solve that stands at its start point, for tests that drive one part by hand. */
public final class AtStart {
    public final Evaluator evaluator;
    public final Iterate iterate;
    public final HessianModel hessian;
    public final LocalModel model;
    public final KktSystem system;
    public final QpSolver qpSolver;
    public final StepMethod method;
    public final Step step;
    public final TrustRadius radius;
    public final Globalization globalization;
    public final StoppingTest stoppingTest;
    public final Statistics statistics;
    private final SolverContext context;

    public AtStart(Problem problem, String spelled, double... multipliers) {
        Options options = Case.options(spelled);
        context = new SolverContext(problem, options, Backends.of(options));
        evaluator = context.evaluator;
        iterate = context.iterate;
        hessian = context.hessian;
        model = context.model;
        system = context.system;
        qpSolver = context.qpSolver;
        method = context.method;
        step = context.step;
        radius = context.radius;
        globalization = context.globalization;
        stoppingTest = context.stoppingTest;
        statistics = context.statistics;
        context.beginPath(Path.COLD);
        double[] start = new double[problem.variableCount()];
        problem.start(start);
        evaluator.violation.calibrate(tryAt(start));
        iterate.moveToTrial();
        iterate.remeasure();
        iterate.setMultipliers(Arrays.copyOf(multipliers, problem.constraintCount()));
        globalization.begin();
        stoppingTest.begin();
        stoppingTest.measure();
    }

    /** Leaves the user's units for the natural sizes at the current point. */
    public AtStart scaled() {
        context.rescale(context.scales.atStart(iterate.current(), true, true));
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
        iterate.moveToTrial();
        stoppingTest.measure();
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
}
