package io.sqp4j.core.qp.strategy;

import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QuadraticProgram;
import java.util.Arrays;

/** Finds the direction of least curvature on a working set: its eigenvalue by bisection on the inertia, then inverse iteration. */
final class LeastCurvature {
    /** Negative curvature below this fraction of the typical may be round-off, or the error of the multipliers. */
    private static final double CURVATURE_NOISE = 1e-9;
    /** Keeps the shifted matrix clear of singularity. */
    private static final double SHIFT_MARGIN = 1.1;

    private static final double REFINEMENT_TARGET = 1e-11;
    private static final int LEAST_INVERSE_ITERATIONS = 8;
    private static final int MOST_INVERSE_ITERATIONS = 40;

    private final KktSystem system;
    private double[] vector = {};

    LeastCurvature(KktSystem system) {
        this.system = system;
    }

    /**
     * Turns a direction towards that of least curvature on the last working set, whose factors needed a shift. Returns that
     * curvature per unit length, or zero if the inertia shows that none is negative beyond round-off.
     */
    double find(QuadraticProgram program, QpSolution candidate, double[] direction) {
        int variables = direction.length;
        if (vector.length == 0) {
            vector = new double[program.constraintCount()];
        }
        system.relax();
        double typical = program.typicalCurvature();
        double tooSmall = CURVATURE_NOISE * typical;
        if (candidate.shift <= tooSmall || system.factor(program.jacobian(), tooSmall, typical)) {
            return 0;
        }
        // With a shift within twice the least eigenvalue, each inverse iteration doubles its lead over
        // all the positive ones.
        while (candidate.shift > 2 * tooSmall) {
            double middle = Math.sqrt(tooSmall * candidate.shift);
            if (system.factor(program.jacobian(), middle, typical)) {
                candidate.shift = middle;
            } else {
                tooSmall = middle;
            }
        }
        candidate.shift *= SHIFT_MARGIN;
        if (!system.factor(program.jacobian(), candidate.shift, typical)) {
            return 0;
        }
        double curvature = 0;
        for (int round = 0;
                round < MOST_INVERSE_ITERATIONS && (round < LEAST_INVERSE_ITERATIONS || !(curvature < -tooSmall / 2));
                round++) {
            Arrays.fill(vector, 0);
            Vectors.copy(direction, vector);
            system.solve(vector, REFINEMENT_TARGET);
            System.arraycopy(vector, 0, direction, 0, variables);
            double length = Math.sqrt(Vectors.dot(direction, direction));
            if (!(length > 0)) {
                return 0;
            }
            Vectors.scale(1 / length, direction);
            curvature = program.hessian().curvature(direction);
        }
        return curvature;
    }
}
