package io.sqp4j.core.qp.interior;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.run.Streak;
import java.util.Arrays;

/**
 * Decides when an interior point is good enough. Errors count against what the step gains, so early major iterations
 * stop early, and later ones tighten by themselves.
 */
final class StoppingRule {
    /** The round-off in the dual residual, relative to its largest term. */
    private static final double RESIDUAL_NOISE = 1e-14;

    /** Complementarity is negligible at this fraction of the dual tolerance. */
    private static final double NEGLIGIBLE_GAP_FRACTION = 0.1;

    /** The barrier goes no further than this fraction below its goal; further down, the Newton matrix only gets worse. */
    private static final double OVERSHOOT = 1e-3;

    /** The dual residual is measured against a gradient of at least this size. */
    private static final double LEAST_GRADIENT = 1e-2;

    /** An inexact nonconvex program may stop after this many steps, with its gap below this fraction of the gain. */
    private static final int NONCONVEX_STEPS = 12;

    private static final double NONCONVEX_GAP_FRACTION = 0.1;

    /** Relative to its own terms, a residual of this many dual tolerances still passes the stopping test with room to spare. */
    private static final double RELATIVE_RESIDUAL = 10;
    /** With the gap closed, this many steps that do not halve the residual show that round-off holds it up. */
    private static final int MOST_STAGNANT_STEPS = 4;

    /** The interior point's step, moved into the box, as of the last test. */
    final double[] step;

    private final Streak stagnantSteps = new Streak(MOST_STAGNANT_STEPS);
    private final InteriorPoint point;
    private double initialViolation;
    private double recentResidual;

    StoppingRule(InteriorPoint point) {
        this.point = point;
        step = new double[point.variables];
    }

    /** Begins a program, and returns the violation of its rows by the zero step. */
    double begin(QuadraticProgram program) {
        Arrays.fill(step, 0);
        initialViolation = violation(program);
        recentResidual = Double.POSITIVE_INFINITY;
        stagnantSteps.reset();
        return initialViolation;
    }

    /** Returns the least complementarity that is worth aiming at. */
    double leastGap(QuadraticProgram program) {
        double wanted = program.isExact()
                ? allowedGap(program, Math.abs(point.objective))
                : program.inexactness() * program.inexactness() * Math.abs(point.objective);
        return OVERSHOOT * Math.max(NEGLIGIBLE_GAP_FRACTION * program.dualTolerance(), wanted);
    }

    boolean isMet(QuadraticProgram program, int steps, boolean shifted) {
        double gain = Math.abs(point.objective);
        if (program.isElastic()) {
            point.writeStep(program, step);
            gain = Math.max(0, initialViolation - violation(program) - point.objective);
        }
        double gap = point.sides.complementarity();
        double residual = Vectors.maxAbs(point.dualResidual);
        boolean closed = gap <= allowedGap(program, gain);
        stagnantSteps.note(closed && !shifted && residual > recentResidual / 2);
        recentResidual = Math.min(2 * recentResidual, residual);
        // A local minimum of a nonconvex model takes hundreds of steps, and the next model will be different anyway.
        boolean descends = shifted
                && !program.isExact()
                && steps >= NONCONVEX_STEPS
                && point.objective < 0
                && gap <= NONCONVEX_GAP_FRACTION * gain;
        return (descends || stagnantSteps.isTooLong() || (closed && isBalanced(program, residual, gap, gain)))
                && meetsRows(program, program.inexactness());
    }

    private boolean isBalanced(QuadraticProgram program, double residual, double gap, double gain) {
        if (residual <= program.dualTolerance() + RESIDUAL_NOISE * point.largestMultiplierTerm()) {
            return true;
        }
        boolean isSmall = program.isExact()
                ? point.relativeDualResidual(program) <= RELATIVE_RESIDUAL * program.dualTolerance()
                : residual
                        <= Math.sqrt(program.inexactness())
                                * Math.max(LEAST_GRADIENT, Vectors.maxAbs(program.gradient()));
        return isSmall && gap + residualWork() <= program.inexactness() * gain;
    }

    /** Returns whether the gap has long been closed, so that further steps only stir the round-off. */
    boolean isSpent() {
        return stagnantSteps.length() >= 2 * MOST_STAGNANT_STEPS;
    }

    /** The solution of the problem itself must pass the stopping test, which asks for each product to be small. */
    private double allowedGap(QuadraticProgram program, double gain) {
        double most = program.isExact() && !program.isElastic()
                ? point.sides.count * program.dualTolerance()
                : Double.POSITIVE_INFINITY;
        return Math.max(
                NEGLIGIBLE_GAP_FRACTION * program.dualTolerance(), Math.min(most, program.inexactness() * gain));
    }

    /** Returns whether the step leaves at most a fraction of the rows' violation. */
    boolean meetsRows(QuadraticProgram program, double fraction) {
        if (program.isElastic()) {
            return true;
        }
        point.writeStep(program, step);
        double drift = program.allowedDrift(step, fraction);
        double sum = 0;
        for (int row = 0; row < program.rows; row++) {
            double excess = excess(program, row) - program.rowTolerance(row);
            sum += Math.max(0, excess / point.rowNorm[program.variables + row] - drift);
        }
        return sum <= fraction * initialViolation;
    }

    /** Returns the fraction of the rows' violation that the step leaves. */
    double remainingFraction(QuadraticProgram program) {
        point.writeStep(program, step);
        return Vectors.firstNonFinite(step) < 0 ? violation(program) / initialViolation : Double.NaN;
    }

    /** Returns a bound on how much the dual residual distorts the objective at this step. */
    private double residualWork() {
        double sum = 0;
        for (int j = 0; j < step.length; j++) {
            sum += Math.abs(point.dualResidual[j] * point.values[j]);
        }
        return sum;
    }

    /** Returns the rows' violation after the step: at their penalties, or else as distances. */
    private double violation(QuadraticProgram program) {

        double sum = 0;
        for (int row = 0; row < program.rows; row++) {
            double excess = excess(program, row);
            sum += program.isElastic()
                    ? excess * program.l1Penalty(row)
                    : excess / point.rowNorm[program.variables + row];
        }
        return sum;
    }

    private double excess(QuadraticProgram program, int row) {
        int i = program.variables + row;
        return Vectors.excess(program.jacobian().rowDot(row, step), program.lower(i), program.upper(i));
    }
}
