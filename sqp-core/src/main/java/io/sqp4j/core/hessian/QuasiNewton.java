package io.sqp4j.core.hessian;

import io.sqp4j.Option;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;
import org.jspecify.annotations.Nullable;

/**
 * A BFGS approximation to the Lagrangian's Hessian. Being positive definite, it would take a saddle for a minimum, and
 * a maximum of the violation for proof of infeasibility. So at a first-order point, and in the l1 phase of restoration,
 * the curvature is measured by differences instead: all of it where that is cheap, and otherwise along one direction.
 */
public final class QuasiNewton implements HessianModel {
    /** Measuring the whole Hessian takes a gradient for each variable. Up to here that is about what the solve itself takes. */
    private static final int MOST_MEASURED_VARIABLES = 500;

    /** Where each gradient is itself made of differences, the limit is that of dense BFGS by default. */
    private static final int MOST_MEASURED_BY_VALUES = 150;

    /** The relative change over which a measured curvature is taken as the same. */
    private static final double NEAR = 1e-3;

    private final Evaluator evaluator;
    private final SecantMatrix secant;
    private final Option.Hessian kind;
    private final boolean measuresWhole;
    private final double[] s;
    private final double[] q;
    /** The whole Hessian, or the diagonal matrix that agrees with it along one step in every variable at once. */
    private @Nullable DifferenceHessian measured;
    /** Where the whole was last measured. The weight is NaN if that no longer counts. */
    private double measuredWeight = Double.NaN;

    private double[] measuredAt = {};
    private double[] measuredMultipliers = {};
    private boolean hasLearned;
    private boolean reveals;

    /** Creates one of the three kinds of BFGS. The memory is the number of pairs that the limited one keeps. */
    public QuasiNewton(Evaluator evaluator, Option.Hessian kind, int memory) {
        this.kind = kind;
        this.evaluator = evaluator;
        int order = evaluator.structure.variableCount;
        secant = kind == Option.Hessian.LBFGS
                ? new LimitedBfgs(order, memory)
                : new DenseBfgs(order, kind == Option.Hessian.BFGS);

        measuresWhole = kind != Option.Hessian.LBFGS
                && order <= (evaluator.missing == null ? MOST_MEASURED_VARIABLES : MOST_MEASURED_BY_VALUES);
        s = new double[order];
        q = new double[order];
    }

    @Override
    public Option.Hessian kind() {
        return kind;
    }

    @Override
    public SymmetricMatrix matrix() {
        return secant.matrix;
    }

    @Override
    public boolean showsTrueCurvature() {
        return reveals;
    }

    @Override
    public boolean isExact() {
        return false;
    }

    @Override
    public void beginSolve(boolean warm) {
        reveals = false;
        measuredWeight = Double.NaN;
        if (!warm) {
            secant.reset();
            hasLearned = false;
        }
    }

    @Override
    public boolean revealCurvature(boolean wanted) {
        // One direction says little, and steps that have descended to a point say as much.
        boolean before = reveals;
        reveals = wanted && (measuresWhole || !hasLearned);
        return reveals != before;
    }

    @Override
    public void forgetDifferences() {
        measuredWeight = Double.NaN;
    }

    @Override
    public void rescale(Scaling change) {
        secant.rescale(change);
        measuredWeight = Double.NaN;
    }

    @Override
    public void evaluate(Point point, double objectiveWeight, double[] multipliers) {
        if (objectiveWeight != 0 && !reveals) {
            secant.write();
            return;
        }
        SymmetricMatrix matrix = matrix();
        if (measured == null) {
            measuredAt = new double[s.length];
            measuredMultipliers = new double[evaluator.structure.constraintCount];
            measured = new DifferenceHessian(
                    evaluator, measuresWhole ? matrix.lower.withSamePattern() : SparseRows.diagonal(s.length));
        }
        // The whole is costly, so it serves again while the point and multipliers stay near.
        if (!measuresWhole || objectiveWeight != measuredWeight || !isNearMeasurement(point.x, multipliers)) {
            measuredWeight = Double.NaN;
            measured.evaluate(point, objectiveWeight, multipliers);
            measuredWeight = objectiveWeight;
            Vectors.copy(point.x, measuredAt);
            Vectors.copy(multipliers, measuredMultipliers);
        }
        if (measuresWhole) {
            Vectors.copy(measured.matrix().lower.values, matrix.lower.values);
        } else {
            matrix.clear();
            for (int j = 0; j < s.length; j++) {
                matrix.addToDiagonal(j, measured.matrix().diagonal(j));
            }
        }
    }

    private boolean isNearMeasurement(double[] x, double[] multipliers) {
        for (int j = 0; j < x.length; j++) {
            if (Math.abs(x[j] - measuredAt[j]) > NEAR * evaluator.bounds.lengths.of(j, measuredAt[j])) {
                return false;
            }
        }
        return Vectors.isNear(multipliers, measuredMultipliers, NEAR);
    }

    @Override
    public void update(Point from, Point to, double objectiveWeight, double[] multipliers) {
        if (objectiveWeight == 0) {
            return;
        }
        for (int j = 0; j < s.length; j++) {
            s[j] = to.x[j] - from.x[j];
            q[j] = to.gradient[j] - from.gradient[j];
        }
        // Both ends take the new multipliers. Subtracting entry by entry lets constant ones cancel exactly.
        SparseRows jacobian = to.jacobian;
        for (int i = 0; i < multipliers.length; i++) {
            for (int k = jacobian.rowStart[i]; k < jacobian.rowStart[i + 1] && multipliers[i] != 0; k++) {
                q[jacobian.column[k]] -= multipliers[i] * (jacobian.values[k] - from.jacobian.values[k]);
            }
        }
        Bounds bounds = evaluator.bounds;
        for (int j = 0; j < s.length; j++) {
            q[j] = bounds.variableLower[j] == bounds.variableUpper[j] ? 0 : q[j];
        }
        if (Vectors.dot(s, s) > 0 && Double.isFinite(Vectors.dot(q, q))) {
            hasLearned |= secant.update(s, q);
        }
    }
}
