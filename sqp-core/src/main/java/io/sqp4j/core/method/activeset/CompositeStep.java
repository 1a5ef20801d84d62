package io.sqp4j.core.method.activeset;

import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.qp.QpSolver.Outcome;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.Step;

/**
 * The step of Byrd and Omojokun. A normal step v reduces the linearised violation within the bounds and a fraction of the
 * trust region. The tangential program keeps the residual that v leaves and has the whole region, so v meets its
 * constraints and it is never inconsistent.
 *
 * <p>The slacks of inequalities are eliminated: a residual r makes a row cL + r ≤ c + Jd ≤ cU + r.
 */
public final class CompositeStep implements StepMethod {
    /** The fraction of the radius for the normal step; the rest leaves the objective room. */
    private static final double NORMAL_FRACTION = 0.8;

    /** A normal step that removes less than this fraction of the violation is near a minimum of it, or of the radius. */
    private static final double LEAST_PROGRESS = 1e-2;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final LocalModel model;
    private final QpSolver solver;
    private final StepMethod withoutResidual;
    private final QpSolution normal;

    /** Creates the method. Where v leaves no residual, the tangential program is that of {@code withoutResidual}. */
    public CompositeStep(
            Evaluator evaluator, Iterate iterate, LocalModel model, QpSolver solver, StepMethod withoutResidual) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.model = model;
        this.solver = solver;
        this.withoutResidual = withoutResidual;
        normal = new QpSolution(model.program().variables, model.program().rows);
    }

    @Override
    public Outcome compute(double radius, boolean radiusIsFirm, Goal goal, Step step) {

        Point point = iterate.current();
        if (point.infeasibility <= evaluator.tolerances.feasibility()) {
            return withoutResidual.compute(radius, true, goal, step);
        }
        normal.clear();
        Outcome outcome = solver.solve(model.ofLinearizedViolation(NORMAL_FRACTION * radius), normal);
        if (!outcome.hasStep()) {
            return outcome;
        }
        double progress = 1 - evaluator.violation.linearized(point, normal.step) / point.violation;
        if (!(progress >= LEAST_PROGRESS)) {
            // Only restoration can tell whether the problem is infeasible.
            return Outcome.INFEASIBLE;
        }
        if (!leavesResidual(model.program())) {
            return withoutResidual.compute(radius, true, goal, step);
        }
        model.ofObjective(radius, true, goal);
        QuadraticProgram program = model.withRowsMetBy(normal.step);
        outcome = solver.solve(program, step.solution);
        step.solution.fraction *= progress;
        step.measure(program);
        return outcome.hasStep() ? Outcome.PARTIAL : outcome;
    }

    @Override
    public boolean correct(Step tried, Point reached, Step corrected) {
        return tried.solution.fraction == 1 && withoutResidual.correct(tried, reached, corrected);
    }

    private boolean leavesResidual(QuadraticProgram program) {
        for (int row = 0; row < program.rows; row++) {
            if (Math.abs(program.rowResidual(row, normal.step)) > program.rowTolerance(row)) {
                return true;
            }
        }
        return false;
    }
}
