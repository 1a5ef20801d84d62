package io.sqp4j.core.qp.interior;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QuadraticProgram;
import java.util.Arrays;

/** The primal-dual iterate of the interior method: where it starts, and what can be read off it. */
final class InteriorPoint {
    /** A proof of inconsistency must hold by this fraction of its terms, to be safe from round-off. */
    private static final double PROOF_MARGIN = 1e-10;

    /** A side of the box binds only if the step has come within this fraction of it. */
    private static final double NEAR_BOX = 0.1;

    /** Slacks and duals start at no less than this fraction of the expected step and dual. */
    private static final double START_FRACTION = 0.1;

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
    /**
     * The duals start this many times as large as that shift. An iteration takes back any such excess, while duals that are too small
     * jam the steps for dozens, since the products can grow only slowly.
     */
    private static final double DUAL_MARGIN = 30;

    final int variables;
    final ProgramSides sides;

    /** The step, then the rows' values. */
    final double[] values;

    /** z, then y. A hard equality's multiplier is an unknown of its own; the others are sums of duals. */
    final double[] multipliers;

    /** g + Hd - Jᵀy - z. */
    final double[] dualResidual;

    /** What each hard equality has yet to gain, and zero for any other row. */
    final double[] shortfall;

    /** The largest entry of each row, or 1 for a variable or an empty row. */
    final double[] rowNorm;

    /** gᵀd + ½dᵀHd. */
    double objective;

    private final double[] work;

    InteriorPoint(QuadraticProgram shape) {
        variables = shape.variables;
        int order = variables + shape.rows;
        sides = new ProgramSides(2 * order);
        values = new double[order];
        multipliers = new double[order];
        rowNorm = new double[order];
        dualResidual = new double[variables];
        shortfall = new double[shape.rows];
        work = new double[variables];
    }

    static boolean isHardEquality(QuadraticProgram program, int index) {
        return program.isEquality(index) && (index < program.variables || !program.isElastic());
    }

    /** Starts at the zero step with earlier row multipliers. The sides are yet to be placed. */
    void load(QuadraticProgram program, double[] rowMultipliers) {
        sides.load(program);
        Arrays.fill(values, 0);
        Arrays.fill(rowNorm, 1);
        for (int row = 0; row < program.rows; row++) {
            double largest = program.jacobian().rowMax(row);
            rowNorm[variables + row] = largest > 0 ? largest : 1;
        }

        Vectors.copy(program.gradient(), work);
        program.jacobian().addTransposed(-1, rowMultipliers, 0, work);
        Vectors.copy(work, multipliers);
        System.arraycopy(rowMultipliers, 0, multipliers, variables, program.rows);
    }

    /** Recomputes all that depends on the step and the duals. */
    void refresh(QuadraticProgram program) {
        program.jacobian().multiply(values, values, variables);
        Arrays.fill(multipliers, 0, variables, 0);
        for (int i = variables; i < multipliers.length; i++) {
            boolean isHard = isHardEquality(program, i);
            multipliers[i] = isHard ? multipliers[i] : 0;
            shortfall[i - variables] = isHard ? program.lower(i) - values[i] : 0;
        }
        sides.addDuals(1, multipliers);
        program.hessian().multiply(values, dualResidual);
        objective = Vectors.dot(program.gradient(), values) + Vectors.dot(dualResidual, values) / 2;
        Arrays.fill(work, 0);
        program.jacobian().addTransposed(1, multipliers, variables, work);
        for (int j = 0; j < variables; j++) {
            dualResidual[j] =
                    program.isEquality(j) ? 0 : dualResidual[j] + program.gradient()[j] - work[j] - multipliers[j];
        }
    }

    /**
     * Returns whether the multipliers prove that no step in the box meets the rows: yᵀJd stays below what the rows'
     * bounds demand (Farkas's lemma).
     */
    boolean provesInconsistency(QuadraticProgram program) {
        double demanded = 0;
        double magnitude = 0;
        for (int row = 0; row < program.rows; row++) {
            double y = multipliers[variables + row];
            if (y != 0) {
                double term = y * (y > 0 ? program.lower(variables + row) : program.upper(variables + row));
                demanded += term - Math.abs(y) * program.rowTolerance(row);
                magnitude += Math.abs(term);
            }
        }
        double reachable = 0;
        for (int j = 0; j < variables; j++) {
            reachable += work[j] * (work[j] > 0 ? program.boxUpper(j) : program.boxLower(j));
        }
        return reachable < demanded - PROOF_MARGIN * magnitude;
    }

    /** Returns the size of the largest term of the dual residual. */
    double largestMultiplierTerm() {
        double largest = 0;
        for (int i = 0; i < multipliers.length; i++) {
            largest = Vectors.larger(largest, Math.abs(multipliers[i]) * rowNorm[i]);
        }
        return largest;
    }

    /** Returns the largest dual residual, each relative to its own terms or to 1. */
    double relativeDualResidual(QuadraticProgram program) {
        double largest = 0;
        for (int j = 0; j < variables; j++) {
            double terms = Math.abs(program.gradient()[j]) + Math.abs(work[j]) + Math.abs(multipliers[j]);
            largest = Vectors.larger(largest, Math.abs(dualResidual[j]) / Vectors.larger(1, terms));
        }
        return largest;
    }

    /** Writes the step, moved into the box. */
    void writeStep(QuadraticProgram program, double[] step) {
        for (int j = 0; j < variables; j++) {
            step[j] = Vectors.clamp(values[j], program.boxLower(j), program.boxUpper(j));
        }
    }

    /** Writes the multipliers and the working set that the last direction points to. Returns whether the box binds. */
    boolean writeDuals(QuadraticProgram program, QpSolution solution) {
        System.arraycopy(multipliers, variables, solution.multipliers, 0, program.rows);
        byte[] activity = solution.activity;
        for (int i = 0; i < activity.length; i++) {
            activity[i] = program.isEquality(i) ? Activity.LOWER : Activity.FREE;
        }
        boolean boxBinds = false;
        for (int k = 0; k < sides.count; k++) {
            int i = sides.owner[k];
            boolean isLower = sides.sign[k] > 0;
            if (sides.looksViolated(k)) {
                activity[i] = isLower ? Activity.BELOW : Activity.ABOVE;
            } else if (sides.looksActive(k) && sides.sign[k] * multipliers[i] > 0 && activity[i] == Activity.FREE) {
                if (sides.bound[k] == (isLower ? program.lower(i) : program.upper(i))) {
                    activity[i] = isLower ? Activity.LOWER : Activity.UPPER;
                } else {
                    boxBinds |= sides.slack[k] < NEAR_BOX * Math.abs(sides.bound[k]);
                }
            }
        }
        return boxBinds;
    }

    /**
     * Places the sides around the zero step. The point holds the old y, and the z that would balance it. A start too near the
     * boundary jams, and one too far wastes what the last solution knew, so the distance follows the expected size of the step,
     * and the duals that of the dual infeasibility.
     */
    void place(QuadraticProgram program, double lastStep, double violation) {
        boolean elastic = program.isElastic();
        double distance = START_FRACTION * Math.min(program.radius(), lastStep > 0 ? lastStep : FIRST_STEP);
        double dual = START_FRACTION * dualInfeasibility(program, distance);
        double barrier = distance * (elastic || dual == 0 ? Math.max(dual, START_FRACTION) : dual);
        if (elastic) {
            barrier = Math.max(LEAST_ELASTIC_FRACTION * barrier, violation / program.rows);
        }
        for (int k = 0; k < sides.firstElastic; k++) {
            int i = sides.owner[k];
            double leastSlack = distance * rowNorm[i];
            sides.slack[k] = Math.max(Math.abs(sides.distance(k, values)), leastSlack);
            double old = sides.slack[k] <= 2 * leastSlack && !elastic ? sides.sign[k] * multipliers[i] : 0;
            sides.dual[k] = Math.max(old, barrier / sides.slack[k]);
        }
        for (int k = sides.firstElastic; k < sides.count; k++) {
            sides.centerElastic(k, sides.distance(k, values), barrier);
        }
        refresh(program);
    }

    /** Takes the sizes of the slacks and duals from a full affine step (Nocedal and Wright, 2006, section 16.6). */
    void rescaleFromDirection(QuadraticProgram program) {
        double primal = 0;
        double dual = 0;
        for (int k = 0; k < sides.count; k++) {
            double norm = rowNorm[sides.owner[k]];
            primal = Vectors.larger(primal, -sides.slack[k] * (1 + sides.slackRate[k]) / norm);
            dual = Vectors.larger(dual, Math.abs(sides.dual[k] + sides.dualChange(k)) * norm);
        }
        if (!Double.isFinite(primal + dual)) {
            return;
        }
        primal = Math.min(primal, program.radius());
        double barrier = Math.max(primal * dual, sides.complementarity() / sides.count);
        for (int k = 0; k < sides.count; k++) {
            sides.slack[k] = Math.max(sides.slack[k], primal * rowNorm[sides.owner[k]]);
        }
        raiseDuals(program, barrier);
    }

    /**
     * Makes each side a spring that pulls its value onto the bound, so that an affine step solves a least-squares problem. A distant
     * side pulls no harder than a near one, since its bound may only stand for infinity.
     */
    void makeSidesSprings(QuadraticProgram program) {
        for (int k = 0; k < sides.count; k++) {
            double norm = rowNorm[sides.owner[k]];
            sides.dual[k] = VANISHING / norm;
            sides.slack[k] = VANISHING * Math.max(norm, sides.distance(k, values));
        }
        refresh(program);
    }

    /** Centres the sides, at the sizes by which that step's slacks and duals must be shifted to be positive (Mehrotra, 1992). */
    void rescaleFromSprings(QuadraticProgram program) {
        refresh(program);
        double primal = LEAST_SHIFT;
        double dual = LEAST_SHIFT;
        for (int k = 0; k < sides.count; k++) {
            double norm = rowNorm[sides.owner[k]];
            sides.slack[k] = sides.distance(k, values) / norm;
            sides.dual[k] = sides.dualChange(k) * norm;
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
            sides.slack[k] = (Math.max(0, sides.slack[k]) + primal) * rowNorm[sides.owner[k]];
            sides.dual[k] = DUAL_MARGIN * primal * dual / sides.slack[k];
        }
        refresh(program);
    }

    private void raiseDuals(QuadraticProgram program, double barrier) {
        for (int k = 0; k < sides.count; k++) {
            sides.dual[k] = Math.max(sides.dual[k], barrier / sides.slack[k]);
        }
        refresh(program);
    }

    private double dualInfeasibility(QuadraticProgram program, double distance) {
        double least = LEAST_DUAL_FRACTION * Vectors.maxAbs(program.gradient()) * Math.min(1, distance);
        double dual = Math.max(program.dualTolerance(), least);
        for (int j = 0; j < program.variables; j++) {
            double z = multipliers[j];
            double slack = z > 0 ? -program.lower(j) : program.upper(j);
            dual = Vectors.larger(dual, Math.abs(z) * Math.min(1, slack / distance));
        }
        return dual;
    }
}
