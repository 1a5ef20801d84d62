package io.sqp4j.core.method.activeset;

import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.qp.QpSolver.Outcome;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.Trace;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.Step;

/**
 * The step that solves the quadratic program with every linearised constraint. If only the box makes that infeasible,
 * it is solved in a wider one and cut back, since a damped Newton step does far more than a step of restoration.
 */
public final class InequalityStep implements StepMethod {
    /** Each try widens the box this much; more where a try is costly. */
    private static final double STRETCH = 4;

    private static final double COSTLY_STRETCH = 32;

    /** The widest box to try, as a multiple of a radius that is firm, and of one that is only a guess. */
    private static final double FIRM_LIMIT = 16;

    private static final double GUESSED_LIMIT = 256;

    /** A step cut to less than this fraction does too little for the constraints. */
    private static final double LEAST_FRACTION = 0.5 / FIRM_LIMIT;

    private final LocalModel model;
    private final QpSolver solver;
    private final Trace trace;

    public InequalityStep(LocalModel model, QpSolver solver, Trace trace) {
        this.trace = trace;
        this.model = model;
        this.solver = solver;
    }

    @Override
    public Outcome compute(double radius, boolean radiusIsFirm, Goal goal, Step step) {
        QuadraticProgram program = model.ofObjective(radius, radiusIsFirm, goal);
        Outcome outcome = solver.solve(program, step.solution);
        double widest = Math.min(QuadraticProgram.WIDE_OPEN, radius * (radiusIsFirm ? FIRM_LIMIT : GUESSED_LIMIT));
        while (outcome == Outcome.INFEASIBLE && program.radius() < widest && trace.uses(Rule.WIDENED_TRUST_REGION)) {
            double wider = Math.min(widest, program.radius() * (solver.isCostly() ? COSTLY_STRETCH : STRETCH));
            outcome = solver.solve(model.withRadius(wider), step.solution);
        }
        step.measure(program);
        if (outcome.hasStep() && radiusIsFirm && program.radius() > radius && step.size > radius) {
            step.shorten(radius / step.size);
            return step.solution.fraction < LEAST_FRACTION ? Outcome.INFEASIBLE : Outcome.PARTIAL;
        }
        return outcome;
    }

    @Override
    public boolean correct(Step tried, Point reached, Step corrected) {
        if (tried.solution.fraction < 1) {
            return false;
        }
        QuadraticProgram program = model.withRowsSeenFrom(tried.direction(), reached);
        corrected.solution.copyFrom(tried.solution);
        Outcome outcome = solver.solveShifted(program, corrected.solution);
        corrected.measure(program);
        return outcome.hasStep();
    }
}
