package io.sqp4j.core.qp.activeset;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.qp.QuadraticProgram;
import java.util.Arrays;

/** Finds a first step within the bounds that lies on as much of an earlier working set as it can. */
final class WarmStart {
    /** A normal with less than this fraction outside the span of the active ones is left for the ratio test to judge. */
    private static final double INDEPENDENT = 1e-7;

    /** The objective's change over a smaller step than this has no reliable sign. */
    private static final double TINY_STEP = 1e-9;

    /** The sides of the trust region that held the last solution. */
    final byte[] boxSides;

    private final Constraints constraints;
    private final NullSpace space;

    WarmStart(Constraints constraints, NullSpace space) {
        this.constraints = constraints;
        this.space = space;
        boxSides = new byte[constraints.variables];
    }

    void begin(QuadraticProgram program, byte[] earlier) {
        activateBounds(program, earlier);
        int boundCount = space.activeCount;
        if (!constraints.elastic) {
            for (int i = constraints.variables; i < constraints.count; i++) {
                if (constraints.isEquality(i)) {
                    activateIfIndependent(i, Activity.LOWER);
                }
            }
        }
        for (int i = constraints.variables; i < constraints.count; i++) {
            if (Activity.isActive(earlier[i]) && constraints.activity[i] == Activity.FREE) {
                activateIfIndependent(i, earlier[i]);
            }
        }
        for (int j = 0; j < boxSides.length; j++) {
            if (boxSides[j] != Activity.FREE && constraints.activity[j] == Activity.FREE) {
                activateIfIndependent(j, boxSides[j]);
            }
        }
        if (!moveInsideBounds()) {
            while (space.activeCount > boundCount) {
                constraints.activity[space.active[--space.activeCount]] = Activity.FREE;
            }
            Arrays.fill(constraints.value, 0);
            space.moveOntoActive(constraints.value);
        }
        constraints.updateRowValues();
        constraints.classifyRows();
    }

    /**
     * Moves the solution exactly onto its active rows. If they are nearly dependent, that can carry a tiny variable past its bound.
     * This holds such variables on their bounds for another start, and returns whether there were any.
     */
    boolean returnsToBounds() {
        int before = space.activeCount;
        if (!moveInsideBounds() || space.activeCount == before) {
            return false;
        }
        constraints.updateRowValues();
        constraints.classifyRows();
        return true;
    }

    /** Begins at the zero step, so that the solution can be no worse than staying put. */
    void beginAtZero(QuadraticProgram program) {
        space.reset(program);
        for (int j = 0; j < constraints.variables; j++) {
            if (constraints.lower[j] == 0 || constraints.upper[j] == 0) {
                activateIfIndependent(j, constraints.lower[j] == 0 ? Activity.LOWER : Activity.UPPER);
            }
        }
        constraints.classifyRows();
    }

    private void activateBounds(QuadraticProgram program, byte[] earlier) {
        space.reset(program);
        for (int j = 0; j < constraints.variables; j++) {
            if (constraints.isEquality(j)
                    || (earlier[j] == Activity.LOWER && constraints.lower[j] == program.lower(j))) {
                activateIfIndependent(j, Activity.LOWER);
            } else if (earlier[j] == Activity.UPPER && constraints.upper[j] == program.upper(j)) {
                activateIfIndependent(j, Activity.UPPER);
            }
        }
    }

    /** Projects onto the active constraints, holding each bound that this breaks. Returns false if one cannot be active. */
    private boolean moveInsideBounds() {
        double[] step = constraints.value;
        while (true) {
            space.moveOntoActive(step);
            int worst = furthestOutside();
            if (worst < 0) {
                return true;
            }
            if (!activateIfIndependent(
                    worst, step[worst] < constraints.lower[worst] ? Activity.LOWER : Activity.UPPER)) {
                return false;
            }
        }
    }

    /** Returns the variable that is furthest outside its bounds, or -1. */
    private int furthestOutside() {
        int worst = -1;
        double largest = 0;
        for (int j = 0; j < constraints.variables; j++) {
            double excess = Vectors.excess(constraints.value[j], constraints.lower[j], constraints.upper[j]);
            if (excess > constraints.slack[j] && excess / constraints.norm[j] > largest) {
                largest = excess / constraints.norm[j];
                worst = j;
            }
        }
        return worst;
    }

    private boolean activateIfIndependent(int index, byte side) {
        if (Double.isInfinite(constraints.bound(index, side))
                || !(space.project(index) > INDEPENDENT * constraints.norm[index])) {
            return false;
        }
        constraints.activity[index] = side;
        space.activate(index, 0);
        return true;
    }

    /** A warm start on a nonconvex program can end in a local minimum that is higher than not moving at all. */
    boolean endedWorseThanZero(QuadraticProgram program) {
        double[] step = constraints.value;
        double slope = Vectors.dot(program.gradient(), step);
        double change = slope + program.hessian().curvature(step) / 2;
        for (int i = constraints.variables; i < constraints.count; i++) {
            double before = Vectors.excess(0, constraints.lower[i], constraints.upper[i]);
            if (constraints.elastic) {
                double after = Vectors.excess(step[i], constraints.lower[i], constraints.upper[i]);
                change += constraints.penalty[i] * (after - before);
            } else if (before > constraints.slack[i]) {
                return false;
            }
        }
        return change > 0 && program.sizeOf(step) > TINY_STEP;
    }
}
