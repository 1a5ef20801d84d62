package io.sqp4j.core.service.sensitivity;

import io.sqp4j.core.form.Form;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Point;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;

/**
 * The system [H Jᵀ; J 0] on a solution's free variables and active rows. It may be singular in either block, which
 * round-off hides from the pivots. So singularity is read from a random right-hand side, for which a singular system
 * has no solution; and each solution is checked against the equations.
 */
final class ActiveSystem {
    private static final double REFINEMENT_TARGET = 1e-13;

    /** Equations with no solution leave a relative residual near 1, and others one near round-off. */
    private static final double MOST_RESIDUAL = 1e-5;

    /** The shift for a singular Hessian, relative to its entries: far above round-off, far below the residual allowed. */
    private static final double SHIFT = 1e-9;

    /** A multiplier or slack below this is zero, however well the problem was solved. */
    private static final double ALWAYS_ZERO = 1e-8;

    /** So is one below this multiple of the solution's residual. */
    private static final double RESIDUALS_OF_DOUBT = 10;

    /** An interior method leaves a weakly active constraint with a multiplier and a slack that are within this factor. */
    private static final double CLEAR_SEPARATION = 100;

    /** Whether each variable, then each row, is active at a bound. */
    final boolean[] isActive;

    /** The weakly active variables and rows, as indices of {@link #isActive}. */
    final BitSet weak = new BitSet();

    private final KktSystem system;
    private final SymmetricMatrix hessian;
    private final int variables;
    private final double[] given;
    private final double[] probe;

    /** For each row, its largest change when one variable x moves by max(1, |x|). */
    private final double[] reach;

    /** For each variable, the size of the terms of its dual residual, with those that such a move would raise. */
    private final double[] dualUnit;

    private final Bounds bounds;

    private SparseRows jacobian;
    private double shift;
    private boolean isFactored;
    private double zero;

    ActiveSystem(KktSystem system, SymmetricMatrix hessian, SparseRows jacobian, Bounds bounds) {
        this.system = system;
        this.hessian = hessian;
        this.jacobian = jacobian;
        this.bounds = bounds;
        variables = hessian.order();
        dualUnit = new double[variables];
        reach = new double[jacobian.rowCount];
        isActive = new boolean[variables + reach.length];
        given = new double[isActive.length];
        probe = new double[isActive.length];
    }

    /** Factors the system that was last read, and returns whether H is positive definite on the null space of the rows. */
    boolean factor() {
        for (int i = 0; i < given.length; i++) {
            system.diagonal[i] = takesPart(i) ? 0 : KktSystem.LEFT_OUT;
        }
        double curvature = hessian.typicalCurvature(dualUnit);
        system.reset();
        // Accuracy counts for more than speed here.
        system.tightenPivoting();
        shift = 0;
        isFactored = system.factor(jacobian, 0, curvature);
        if (isFactored && solvesRandomGradient(curvature)) {
            return true;
        }
        shift = SHIFT * curvature;
        isFactored = system.factor(jacobian, shift, curvature);
        return false;
    }

    /** Returns the active rows that are dependent, as far as the factors can tell: those that cannot meet a random right-hand side. */
    BitSet dependentRows() {
        if (!isFactored) {
            return new BitSet();
        }
        SplittableRandom random = new SplittableRandom(0);
        Arrays.fill(probe, 0);
        for (int i = variables; i < probe.length; i++) {
            double size = reach[i - variables];
            probe[i] = random.nextDouble(-1, 1) * (size > 0 ? size : 1);
        }
        solveUnchecked(probe);
        return unmetRows(probe);
    }

    /** Overwrites a right-hand side with the solution, and returns whether there is one. */
    boolean solve(double[] vector) {
        if (!isFactored) {
            return false;
        }
        return solveUnchecked(vector) <= MOST_RESIDUAL && unmetRows(vector).isEmpty() && shiftIsIdle(vector);
    }

    private boolean solvesRandomGradient(double curvature) {
        SplittableRandom random = new SplittableRandom(0);
        Arrays.fill(probe, 0);
        for (int j = 0; j < variables; j++) {
            probe[j] = random.nextDouble(-1, 1) * (dualUnit[j] > 0 ? dualUnit[j] : curvature);
        }
        return solveUnchecked(probe) <= MOST_RESIDUAL;
    }

    private double solveUnchecked(double[] vector) {
        for (int i = 0; i < vector.length; i++) {
            vector[i] = takesPart(i) ? vector[i] : 0;
        }
        Vectors.copy(vector, given);
        return system.solve(vector, REFINEMENT_TARGET);
    }

    /** Checks the rows on their own: the system's residual passes over those that no free variable can move. */
    private BitSet unmetRows(double[] solution) {
        double size = 0;
        for (int j = 0; j < variables; j++) {
            size = Vectors.larger(size, Math.abs(given[j]) / dualUnit[j]);
        }
        for (int row = 0; row < jacobian.rowCount; row++) {
            if (reach[row] > 0) {
                size = Math.max(size, Math.abs(given[variables + row]) / reach[row]);
            }
        }
        BitSet unmet = new BitSet();
        for (int row = 0; row < jacobian.rowCount; row++) {
            double wanted = given[variables + row];
            boolean holds = reach[row] > 0
                    ? Math.abs(jacobian.rowDot(row, solution) - wanted) / reach[row] <= MOST_RESIDUAL * size
                    : wanted == 0;
            unmet.set(row, takesPart(variables + row) && !holds);
        }
        return unmet;
    }

    /** A gradient along a flat direction is balanced by the shift alone, and the unshifted system has no solution. */
    private boolean shiftIsIdle(double[] solution) {
        if (shift == 0) {
            return true;
        }
        double rowMove = 0;
        for (int row = 0; row < jacobian.rowCount; row++) {
            rowMove = Vectors.larger(rowMove, Math.abs(given[variables + row]) / jacobian.rowMax(row));
        }
        double gradientSize = Vectors.maxAbs(given, 0, variables) + rowMove * shift / SHIFT;
        return shift * Vectors.maxAbs(solution, 0, variables) <= MOST_RESIDUAL * gradientSize;
    }

    private boolean takesPart(int index) {
        return isActive[index] == (index >= variables);
    }

    /**
     * Reads the active constraints off a solution. Of a constraint's multiplier and its slack to the bound, one is nearly zero; it
     * is active if that is the slack, and weakly active if both are. Both are taken relative to the variables that the
     * constraint touches, so that the units of the objective and of the row do not matter.
     */
    void read(SolutionPoint solution, Form form) {
        Point point = solution.point();
        jacobian = point.jacobian;
        measureUnits(solution);
        inheritUnits(form);
        zero = Math.max(ALWAYS_ZERO, RESIDUALS_OF_DOUBT * solution.residual());
        weak.clear();
        for (int j = 0; j < dualUnit.length; j++) {
            double multiplier = fraction(solution.boundMultipliers()[j], dualUnit[j]);
            classify(j, multiplier, point.x[j], bounds.variableLower[j], bounds.variableUpper[j], moveUnit(point.x[j]));
        }
        for (int i = 0; i < reach.length; i++) {
            double multiplier = rowTerm(i, solution.multipliers()[i]);
            classify(
                    dualUnit.length + i,
                    multiplier,
                    solution.rowValues()[i],
                    bounds.rowLower[i],
                    bounds.rowUpper[i],
                    reach[i]);
        }
    }

    /** Makes the hidden bounds and rows that are weakly active all active, or all inactive. */
    void setWeakKinks(Form form, boolean areActive) {
        weak.stream()
                .filter(index ->
                        index >= variables + form.constraints || (index >= form.variables && index < variables))
                .forEach(index -> isActive[index] = areActive);
    }

    /** Returns whether a row's multiplier is more than the solution's error. */
    boolean pulls(int row, double multiplier) {
        return Math.abs(rowTerm(row, multiplier)) > zero;
    }

    /** Returns whether a row is clearly inactive. */
    boolean isSlack(int row) {
        return !isActive[variables + row] && !weak.get(variables + row);
    }

    /** Takes some variables and rows out of the system that was last read. */
    void leaveOut(BitSet indices) {
        indices.stream().forEach(index -> isActive[index] = index < variables);
        weak.andNot(indices);
    }

    private void measureUnits(SolutionPoint solution) {
        Point point = solution.point();
        hessian.rowMaxima(dualUnit);
        for (int j = 0; j < dualUnit.length; j++) {
            dualUnit[j] = dualUnit[j] * moveUnit(point.x[j]) + Math.abs(point.gradient[j]);
        }
        for (int i = 0; i < reach.length; i++) {
            reach[i] = 0;
            for (int k = jacobian.rowStart[i]; k < jacobian.rowStart[i + 1]; k++) {
                int j = jacobian.column[k];
                dualUnit[j] += Math.abs(solution.multipliers()[i] * jacobian.values[k]);
                reach[i] = Vectors.larger(reach[i], Math.abs(jacobian.values[k]) * moveUnit(point.x[j]));
            }
        }
    }

    /** A kink with no weight has only noise for terms, so a hidden variable's are at least those of the variables that it stands for. */
    private void inheritUnits(Form form) {
        for (int row = form.constraints; row < reach.length; row++) {
            int last = jacobian.rowStart[row + 1] - 1;
            double least = Double.POSITIVE_INFINITY;
            for (int k = jacobian.rowStart[row]; k < last; k++) {
                least = Vectors.smaller(least, dualUnit[jacobian.column[k]] / Math.abs(jacobian.values[k]));
            }
            if (least < Double.POSITIVE_INFINITY) {
                int hidden = jacobian.column[last];
                dualUnit[hidden] = Math.max(dualUnit[hidden], least * Math.abs(jacobian.values[last]));
            }
        }
    }

    /** Returns a row's largest fraction of a variable's dual terms, with the sign of its multiplier. */
    private double rowTerm(int row, double multiplier) {
        double largest = 0;
        for (int k = jacobian.rowStart[row]; k < jacobian.rowStart[row + 1]; k++) {
            double term = Math.abs(multiplier * jacobian.values[k]);
            largest = Vectors.larger(largest, fraction(term, dualUnit[jacobian.column[k]]));
        }
        return Math.copySign(largest, multiplier);
    }

    private void classify(int index, double signedTerm, double value, double lower, double upper, double slackUnit) {
        if (lower == upper) {
            isActive[index] = true;
            return;
        }
        double below = fraction(Math.max(0, value - lower), slackUnit);
        double above = fraction(Math.max(0, upper - value), slackUnit);
        double ownSlack = signedTerm > 0 ? below : above;
        // At a solution their product is as good as zero. A larger one means that all the variable's terms are what an
        // interior method has left, so that any of them looks notable beside the rest.
        double multiplier = Math.min(Math.abs(signedTerm), zero / ownSlack);
        isActive[index] = multiplier > ownSlack;
        double slack = Math.min(below, above);
        weak.set(index, Math.max(multiplier, slack) <= Math.max(zero, CLEAR_SEPARATION * Math.min(multiplier, slack)));
    }

    private static double moveUnit(double x) {
        return Math.max(1, Math.abs(x));
    }

    private static double fraction(double part, double whole) {
        return part == 0 ? 0 : part / whole;
    }
}
