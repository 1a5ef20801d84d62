package io.sqp4j.core.qp;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A request to a {@link QpSolver}: minimise gᵀd + ½dᵀHd subject to lower ≤ (d, Jd) ≤ upper and |dⱼ| ≤ radius × scaleⱼ.
 * H may be indefinite, and d = 0 meets the bounds on d. The rows either must hold, or carry an l1 or a quadratic
 * penalty.
 *
 * <p>It is read-only. Only its {@link QpBuilder} changes it, and no solver writes to g, H or J. An index of a constraint
 * counts the variables' bounds first, then the rows.
 */
public final class QuadraticProgram {
    /** What the solver is asked for. */
    public enum Goal {
        /** A local minimum. */
        MINIMUM,
        /** The same, but only if the working set is nearly right and soon settles. Otherwise the solver may fail. */
        SETTLED_MINIMUM,
        /** A step of negative curvature from d = 0, which is a first-order point. A solver that finds none may fail. */
        NEGATIVE_CURVATURE
    }

    /** A radius that only keeps an unbounded program's step finite. */
    public static final double WIDE_OPEN = 1e9;

    /** Multiplier terms this many times the gradient cancel each other, and cost a third of the digits. */
    public static final double LARGEST_START_TERM = 1e5;

    private static final double DRIFT = 1e-4;

    private static final double AS_GOOD_AS_EXACT = 1e-6;

    public final int variables;
    public final int rows;

    final SymmetricMatrix hessian;
    final double[] gradient;
    final double[] lower;
    final double[] upper;
    final double[] scale;
    final double[] rowTolerance;
    SparseRows jacobian;
    double @Nullable [] l1Penalties;
    double @Nullable [] quadraticPenalties;
    Goal goal = Goal.MINIMUM;
    double radius = WIDE_OPEN;
    boolean radiusIsFirm;
    double inexactness;
    double dualTolerance;

    QuadraticProgram(SymmetricMatrix hessian, SparseRows jacobian) {
        this.hessian = hessian;
        this.jacobian = jacobian;
        variables = hessian.order();
        rows = jacobian.rowCount;
        gradient = new double[variables];
        lower = new double[variables + rows];
        upper = new double[variables + rows];
        scale = new double[variables];
        rowTolerance = new double[rows];
        Arrays.fill(scale, 1);
    }

    public double[] gradient() {
        return gradient;
    }

    public SymmetricMatrix hessian() {
        return hessian;
    }

    public SparseRows jacobian() {
        return jacobian;
    }

    public int constraintCount() {
        return lower.length;
    }

    public double lower(int constraint) {
        return lower[constraint];
    }

    public double upper(int constraint) {
        return upper[constraint];
    }

    public boolean isEquality(int constraint) {
        return lower[constraint] == upper[constraint];
    }

    /** Returns the natural size of a change in a variable. */
    public double scale(int variable) {
        return scale[variable];
    }

    /** Returns the violation of a row that is too small to make the program infeasible. */
    public double rowTolerance(int row) {
        return rowTolerance[row];
    }

    public double radius() {
        return radius;
    }

    /** Returns whether the radius has just been too large. If not it is only a guess, which a Newton step may overrule. */
    public boolean radiusIsFirm() {
        return radiusIsFirm;
    }

    public Goal goal() {
        return goal;
    }

    public boolean seeksCurvature() {
        return goal == Goal.NEGATIVE_CURVATURE;
    }

    /** Returns the relative error that a solution may have, since the next iteration replaces this program anyway. */
    public double inexactness() {
        return inexactness;
    }

    /** Returns whether the program is the problem itself, and so is to be solved to the end. */
    public boolean isExact() {
        return inexactness <= AS_GOOD_AS_EXACT;
    }

    /** Returns by how far a step may miss a row of norm 1, for a given inexactness: less than the row's curvature will cause. */
    public double allowedDrift(double[] step, double fraction) {
        return DRIFT * fraction * Math.min(1, Vectors.maxAbs(step));
    }

    /** Returns a residual of g + Hd = Jᵀy + z that the stopping test will not notice. */
    public double dualTolerance() {
        return dualTolerance;
    }

    /** Returns whether the rows carry an l1 penalty. The working-set method does not take such a program. */
    public boolean isElastic() {
        return l1Penalties != null;
    }

    /** Returns the cost of violating a row by one unit; infinite unless the program is elastic. */
    public double l1Penalty(int row) {
        return l1Penalties == null ? Double.POSITIVE_INFINITY : l1Penalties[row];
    }

    /** Returns whether the rows carry a quadratic penalty. Only the working-set method takes such a program. */
    public boolean isLeastSquares() {
        return quadraticPenalties != null;
    }

    /** Returns a row's entry of D in [H Jᵀ; J -D], the inverse of its quadratic penalty; zero for a row that must hold. */
    public double inversePenalty(int row) {
        return quadraticPenalties == null ? 0 : 1 / (quadraticPenalties[row] * quadraticPenalties[row]);
    }

    /** Returns a variable's lower bound within the trust region. */
    public double boxLower(int variable) {
        return Vectors.larger(lower[variable], -radius * scale[variable]);
    }

    /** Returns a variable's upper bound within the trust region. */
    public double boxUpper(int variable) {
        return Vectors.smaller(upper[variable], radius * scale[variable]);
    }

    /** Returns the smallest radius whose trust region holds a step. */
    public double sizeOf(double[] step) {
        double size = 0;
        for (int j = 0; j < variables; j++) {
            size = Vectors.larger(size, Math.abs(step[j]) / scale[j]);
        }
        return size;
    }

    /**
     * Returns whether earlier multipliers are a sound start. Dependent rows can carry huge ones that cancel, left over
     * from a wild point, and those would cost all the digits of the next.
     */
    public boolean canStartFrom(double[] multipliers) {
        double limit = LARGEST_START_TERM * Math.max(1, Vectors.maxAbs(gradient));
        for (int row = 0; row < rows; row++) {
            if (multipliers[row] != 0 && Math.abs(multipliers[row]) * jacobian.rowMax(row) > limit) {
                return false;
            }
        }
        return true;
    }

    /** Returns a positive number in the units of H, also when H is zero. */
    public double typicalCurvature() {
        return hessian.typicalCurvature(gradient);
    }

    /** Returns by how much a step takes a row above its upper bound, or if negative, below its lower. */
    public double rowResidual(int row, double[] step) {
        double change = jacobian.rowDot(row, step);
        return change - Vectors.clamp(change, lower[variables + row], upper[variables + row]);
    }
}
