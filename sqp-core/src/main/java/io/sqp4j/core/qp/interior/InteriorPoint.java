package io.sqp4j.core.qp.interior;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QuadraticProgram;
import java.util.Arrays;

/** The primal-dual iterate of the interior method, and what can be read off it. */
final class InteriorPoint {
    /** A proof of inconsistency must hold by this fraction of its terms, to be safe from round-off. */
    private static final double PROOF_MARGIN = 1e-10;

    /** A side of the box binds only if the step has come within this fraction of it. */
    private static final double NEAR_BOX = 0.1;

    final int variables;
    final ProgramSides sides;

    /** The step, then the rows' values. */
    final double[] values;

    /** z, then y. A hard equality's multiplier is an unknown of its own; the others are sums of duals. */
    final double[] multipliers;

    /** g + Hd - Jᵀy - z. */
    final double[] dualResidual;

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
        for (int i = 0; i < multipliers.length; i++) {
            if (i < variables || !isHardEquality(program, i)) {
                multipliers[i] = 0;
            }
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
}
