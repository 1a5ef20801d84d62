package io.sqp4j.core.certificate;

import io.sqp4j.core.run.Streak;

/** Notices accepted steps that lead nowhere: they change nothing, go round in a cycle, or creep. */
public final class StallDetector {
    /** Steps in a row that may improve neither objective, violation nor residual. */
    static final int MOST_IDLE_ITERATIONS = 12;

    /** One return to a point may be chance. */
    private static final int MOST_RETURNS = 2;

    /** A smaller relative change of the objective may be cancellation. */
    private static final double OBJECTIVE_NOISE = 1e-11;

    /** A residual has improved once it has fallen to this fraction. */
    private static final double RESIDUAL_CONTRACTION = 0.9;

    /** So many steps in a row that change only the last half of the digits of x would need millions more to arrive. */
    static final int MOST_TINY_STEPS = 50;

    private static final double TINY_STEP = 1e-9;

    private final Streak tinySteps = new Streak(MOST_TINY_STEPS);
    private final Streak idleIterations = new Streak(MOST_IDLE_ITERATIONS);
    private final Mark lastProgress = new Mark();

    /** It moves on after twice as many steps each time, which finds a cycle of any length (Brent, 1980). */
    private final Mark checkpoint = new Mark();

    private int returns;
    private double objectiveNoise;
    private double violationNoise;
    private long steps;

    public void begin() {
        lastProgress.set(Double.POSITIVE_INFINITY, 0, 0);
        reset();
    }

    /** Starts the counts again. */
    public void reset() {
        tinySteps.reset();
        idleIterations.reset();
        returns = 0;
        steps = 0;
    }

    /** Sets the changes that noise alone can cause from now on. */
    public void setNoise(double inObjective, double inViolation) {
        objectiveNoise = inObjective;
        violationNoise = inViolation;
    }

    /** Notes an accepted point. Its violation is zero if it counts as feasible. */
    public void observe(double objective, double violation, double residual) {
        boolean isIdle = lastProgress.isAsGoodAs(objective, violation, residual);
        idleIterations.note(isIdle);
        if (isIdle) {
            return;
        }
        lastProgress.set(objective, violation, residual);
        if (Long.bitCount(++steps) == 1) {
            checkpoint.set(objective, violation, residual);
            returns = 0;
        } else if (checkpoint.isAsGoodAs(objective, violation, residual)) {
            returns++;
        }
    }

    /** Notes the relative size of an accepted step. */
    public void noteStep(double size) {
        tinySteps.note(size <= TINY_STEP);
    }

    public boolean isStalled() {
        return tinySteps.isTooLong() || idleIterations.isTooLong() || returns >= MOST_RETURNS;
    }

    /** The measures of an earlier point. */
    private final class Mark {
        private double objective;
        private double violation;
        private double residual;

        void set(double objective, double violation, double residual) {
            this.objective = objective;
            this.violation = violation;
            this.residual = residual;
        }

        /** Returns whether a later point has the same objective and violation, and no clearly smaller residual. */
        boolean isAsGoodAs(double laterObjective, double laterViolation, double laterResidual) {
            return Math.abs(laterObjective - objective) <= objectiveNoise + OBJECTIVE_NOISE * Math.abs(laterObjective)
                    && (laterViolation == 0 || Math.abs(laterViolation - violation) <= violationNoise)
                    && !(laterResidual < RESIDUAL_CONTRACTION * residual);
        }
    }
}
