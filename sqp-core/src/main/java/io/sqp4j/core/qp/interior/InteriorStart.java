package io.sqp4j.core.qp.interior;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.QuadraticProgram;

/**
 * Places the slacks and duals. A start too near the boundary jams, and one too far wastes what the last solution knew, so
 * the distance follows the expected size of the step, and the duals that of the dual infeasibility.
 */
final class InteriorStart {
    /** Slacks and duals start at no less than this fraction of the expected step and dual. */
    private static final double FRACTION = 0.1;

    /** The step to expect when there has been none. */
    private static final double FIRST_STEP = 10;

    /** Even when the old multipliers fit, this fraction of the gradient may still move between constraints. */
    private static final double LEAST_DUAL_FRACTION = 1e-3;

    /** An elastic program's barrier follows its violation, but is at least this fraction of the usual one. */
    private static final double LEAST_ELASTIC_FRACTION = 1e-3;

    /** A slack and a dual this small leave only their ratio in Newton's equations. */
    private static final double VANISHING = 1e-30;
    /** Mehrotra's shift is this multiple of the most negative value, and here at least this much. */
    private static final double SHIFT_MARGIN = 1.5;

    private static final double LEAST_SHIFT = 1e-2;
    /** Centred sides need only this fraction of it. */
    private static final double SHIFT_FRACTION = 0.3;
    /** How much a jammed method raises its barrier. */
    private static final double UNJAMMING_GROWTH = 100;

    private InteriorStart() {}

    /** Places the sides around the zero step. The point holds the old y, and the z that would balance it. */
    static void place(InteriorPoint point, QuadraticProgram program, double lastStep, double violation) {
        ProgramSides sides = point.sides;
        boolean elastic = program.isElastic();
        double distance = FRACTION * Math.min(program.radius(), lastStep > 0 ? lastStep : FIRST_STEP);
        double dual = FRACTION * dualInfeasibility(point, program, distance);
        double barrier = distance * (elastic || dual == 0 ? Math.max(dual, FRACTION) : dual);
        if (elastic) {
            barrier = Math.max(LEAST_ELASTIC_FRACTION * barrier, violation / program.rows);
        }
        for (int k = 0; k < sides.firstElastic; k++) {
            int i = sides.owner[k];
            double leastSlack = distance * point.rowNorm[i];
            sides.slack[k] = Math.max(Math.abs(sides.distance(k, point.values)), leastSlack);
            double old = sides.slack[k] <= 2 * leastSlack && !elastic ? sides.sign[k] * point.multipliers[i] : 0;
            sides.dual[k] = Math.max(old, barrier / sides.slack[k]);
        }
        for (int k = sides.firstElastic; k < sides.count; k++) {
            sides.centerElastic(k, sides.distance(k, point.values), barrier);
        }
        point.refresh(program);
    }

    /** Takes the sizes of the slacks and duals from a full affine step (Nocedal and Wright, 2006, section 16.6). */
    static void rescaleFromDirection(InteriorPoint point, QuadraticProgram program) {
        ProgramSides sides = point.sides;
        double primal = 0;
        double dual = 0;
        for (int k = 0; k < sides.count; k++) {
            double rowNorm = point.rowNorm[sides.owner[k]];
            primal = Vectors.larger(primal, -sides.slack[k] * (1 + sides.slackRate[k]) / rowNorm);
            dual = Vectors.larger(dual, Math.abs(sides.dual[k] + sides.dualChange(k)) * rowNorm);
        }
        if (!Double.isFinite(primal + dual)) {
            return;
        }
        primal = Math.min(primal, program.radius());
        double barrier = Math.max(primal * dual, sides.complementarity() / sides.count);
        for (int k = 0; k < sides.count; k++) {
            sides.slack[k] = Math.max(sides.slack[k], primal * point.rowNorm[sides.owner[k]]);
        }
        raiseDuals(point, program, barrier);
    }

    /**
     * Makes each side a spring that pulls its value onto the bound, so that an affine step solves a least-squares problem. A distant
     * side pulls no harder than a near one, since its bound may only stand for infinity.
     */
    static void makeSidesSprings(InteriorPoint point, QuadraticProgram program) {
        ProgramSides sides = point.sides;
        for (int k = 0; k < sides.count; k++) {
            double rowNorm = point.rowNorm[sides.owner[k]];
            sides.dual[k] = VANISHING / rowNorm;
            sides.slack[k] = VANISHING * Math.max(rowNorm, sides.distance(k, point.values));
        }
        point.refresh(program);
    }

    /** Centres the sides, at the sizes by which that step's slacks and duals must be shifted to be positive (Mehrotra, 1992). */
    static void rescaleFromSprings(InteriorPoint point, QuadraticProgram program) {
        ProgramSides sides = point.sides;
        point.refresh(program);
        double primal = LEAST_SHIFT;
        double dual = LEAST_SHIFT;
        for (int k = 0; k < sides.count; k++) {
            double rowNorm = point.rowNorm[sides.owner[k]];
            sides.slack[k] = sides.distance(k, point.values) / rowNorm;
            sides.dual[k] = sides.dualChange(k) * rowNorm;
            primal = Vectors.larger(primal, -SHIFT_MARGIN * sides.slack[k]);
            dual = Vectors.larger(dual, -SHIFT_MARGIN * sides.dual[k]);
        }
        double products = 0;
        double slacks = 0;
        double duals = 0;
        for (int k = 0; k < sides.count; k++) {
            products += (sides.slack[k] + primal) * (sides.dual[k] + dual);
            slacks += sides.slack[k] + primal;
            duals += sides.dual[k] + dual;
        }
        primal += products / (2 * duals);
        dual += products / (2 * slacks);
        for (int k = 0; k < sides.count; k++) {
            sides.slack[k] = (Math.max(0, sides.slack[k]) + SHIFT_FRACTION * primal) * point.rowNorm[sides.owner[k]];
            sides.dual[k] = SHIFT_FRACTION * primal * dual / sides.slack[k];
        }
        point.refresh(program);
    }

    /** Short steps mean that the duals began far smaller than they will end; raising them all is the quick way there. */
    static void unjam(InteriorPoint point, QuadraticProgram program) {
        raiseDuals(point, program, UNJAMMING_GROWTH * point.sides.complementarity() / point.sides.count);
    }

    private static void raiseDuals(InteriorPoint point, QuadraticProgram program, double barrier) {
        ProgramSides sides = point.sides;
        for (int k = 0; k < sides.count; k++) {
            sides.dual[k] = Math.max(sides.dual[k], barrier / sides.slack[k]);
        }
        point.refresh(program);
    }

    private static double dualInfeasibility(InteriorPoint point, QuadraticProgram program, double distance) {
        double least = LEAST_DUAL_FRACTION * Vectors.maxAbs(program.gradient()) * Math.min(1, distance);
        double dual = Math.max(program.dualTolerance(), least);
        for (int j = 0; j < program.variables; j++) {
            double z = point.multipliers[j];
            double slack = z > 0 ? -program.lower(j) : program.upper(j);
            dual = Vectors.larger(dual, Math.abs(z) * Math.min(1, slack / distance));
        }
        return dual;
    }
}
