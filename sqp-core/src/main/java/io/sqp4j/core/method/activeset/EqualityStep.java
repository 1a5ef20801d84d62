package io.sqp4j.core.method.activeset;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.qp.QpSolver.Outcome;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.Step;
import java.util.Arrays;

/**
 * Estimates the active set from the multipliers, and solves for those constraints as equalities. With each side of a
 * bound or row written as g(x) ≤ 0, the estimate is {i : gᵢ ≥ -γλᵢ}; the other multipliers are zero. Near a strictly
 * complementary solution it is right for any γ > 0.
 *
 * <p>Far away it can be inconsistent, or give a step that leads nowhere. Then the inequality step supplies a new one.
 */
public final class EqualityStep implements StepMethod {
    /** A step that is useless may still correct the multipliers' signs, so the estimate gets this many tries. */
    private static final int MOST_ESTIMATES = 2;

    /** A step that the constraints left out cut to less than this fraction has missed one that matters. */
    private static final double LEAST_FRACTION = 0.1;

    private final LocalModel model;
    private final QpSolver solver;
    private final StepMethod reserve;
    private final double gamma;
    private final byte[] estimate;

    /** The multipliers of the bounds, then of the rows, from the last subproblem. */
    private final double[] multipliers;

    private boolean usedReserve;

    public EqualityStep(LocalModel model, QpSolver solver, StepMethod reserve, double gamma) {
        this.model = model;
        this.solver = solver;
        this.reserve = reserve;
        this.gamma = gamma;
        estimate = new byte[model.program().constraintCount()];
        multipliers = new double[estimate.length];
    }

    @Override
    public Outcome compute(double radius, boolean radiusIsFirm, Goal goal, Step step) {

        usedReserve = false;
        for (int round = 0; round < MOST_ESTIMATES && goal == Goal.MINIMUM; round++) {
            QuadraticProgram program = model.ofObjective(radius, radiusIsFirm, goal);
            estimateActiveSet(program, step.solution, round > 0);
            if (!solveEqualities(program, step)) {
                break;
            }
            double fraction = feasibleFraction(model.ofObjective(radius, radiusIsFirm, goal), step.direction());
            if (fraction < LEAST_FRACTION) {
                break;
            }
            if (leadsSomewhere(program, step)) {
                step.shorten(fraction);

                return step.solution.outcome();
            }
        }
        usedReserve = true;
        return reserve.compute(radius, radiusIsFirm, goal, step);
    }

    @Override
    public boolean correct(Step tried, Point reached, Step corrected) {
        if (usedReserve) {
            return reserve.correct(tried, reached, corrected);
        }
        if (tried.solution.fraction < 1) {
            return false;
        }
        model.ofObjective(model.program().radius(), model.program().radiusIsFirm(), Goal.MINIMUM);
        QuadraticProgram program = model.withRowsSeenFrom(tried.direction(), reached);
        corrected.solution.copyFrom(tried.solution);
        return solveEqualities(program, corrected);
    }

    private void estimateActiveSet(QuadraticProgram program, QpSolution last, boolean isAtThisPoint) {
        int variables = program.variables;
        Arrays.fill(multipliers, 0);
        if (isAtThisPoint) {
            program.hessian().multiply(last.step, multipliers);
        }
        Vectors.addScaled(1, program.gradient(), multipliers);
        program.jacobian().addTransposed(-1, last.multipliers, 0, multipliers);
        System.arraycopy(last.multipliers, 0, multipliers, variables, program.rows);
        for (int i = 0; i < estimate.length; i++) {
            // At d = 0, g is lower for the lower side and -upper for the upper.
            double slack = i < variables ? 0 : program.rowTolerance(i - variables);
            double below = program.lower(i) + (last.activity[i] == Activity.LOWER ? gamma * multipliers[i] : slack);
            double above = -program.upper(i) + (last.activity[i] == Activity.UPPER ? -gamma * multipliers[i] : slack);
            if (program.isEquality(i) || below >= Math.max(0, above)) {
                estimate[i] = Activity.LOWER;
            } else {
                estimate[i] = above >= 0 ? Activity.UPPER : Activity.FREE;
            }
        }
    }

    /** Turns the estimated constraints into equalities, drops the others, and solves. */
    private boolean solveEqualities(QuadraticProgram program, Step step) {
        for (int i = 0; i < estimate.length; i++) {
            double bound = estimate[i] == Activity.UPPER ? program.upper(i) : program.lower(i);
            boolean active = estimate[i] != Activity.FREE;
            if (active && i < program.variables && Math.abs(bound) > program.radius() * program.scale(i)) {
                return false;
            }
        }
        System.arraycopy(estimate, 0, step.solution.activity, 0, estimate.length);
        Outcome outcome = solver.solve(model.withOnly(estimate), step.solution);
        System.arraycopy(estimate, 0, step.solution.activity, 0, estimate.length);
        step.measure(program);
        return outcome.hasStep();
    }

    /** Returns the fraction of a step that meets the constraints left out; at most zero if one is violated throughout. */
    private double feasibleFraction(QuadraticProgram program, double[] direction) {
        double fraction = 1;
        for (int i = 0; i < estimate.length; i++) {
            if (estimate[i] == Activity.FREE) {
                int row = i - program.variables;
                double change = row < 0 ? direction[i] : program.jacobian().rowDot(row, direction);
                double slack = row < 0 ? 0 : program.rowTolerance(row);
                if (Vectors.excess(change, program.lower(i), program.upper(i)) > slack) {
                    double room = change < program.lower(i) ? program.lower(i) : program.upper(i);
                    fraction = Math.min(fraction, room / change <= 1 ? room / change : 0);
                }
            }
        }
        return fraction;
    }

    /** Returns whether a step predicts a lower objective, or removes a violation. */
    private boolean leadsSomewhere(QuadraticProgram program, Step step) {
        for (int row = 0; row < program.rows; row++) {
            int i = program.variables + row;
            if (Vectors.excess(0, program.lower(i), program.upper(i)) > program.rowTolerance(row)) {
                return true;
            }
        }
        return step.predictedDecrease() > 0;
    }
}
