package io.sqp4j.core.problem;

import io.sqp4j.core.problem.differences.Accuracy;
import io.sqp4j.core.problem.differences.Coloring;
import io.sqp4j.core.problem.differences.Differences;
import io.sqp4j.core.problem.differences.Lengths;
import io.sqp4j.core.problem.differences.SampledFunction;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Finite differences for the gradient or Jacobian that a problem does not supply. */
public final class MissingDerivatives {
    /** Verified differences aim at this fraction of the optimality tolerance, to leave the rest for the residual. */
    private static final double ERROR_FRACTION = 0.05;

    private static final double HESSIAN_STEP = 1e-4;
    private static final double LONGEST_HESSIAN_STEP = 0.1;

    /** A value of this many of the user's units may be a coordinate. A step resolves features of about so many times its length. */
    private static final double FAR = 100;

    private static final double STEPS_IN_FEATURE = 10;

    private final Lengths lengths;
    private final @Nullable Differences ofObjective;
    private final @Nullable Differences ofConstraints;
    private final Callbacks callbacks;
    private final double wantedError;
    private final double declaredNoise;
    private final double[] objective = new double[1];
    private double objectiveNoise;
    private boolean needsAllRows = true;
    private Accuracy accuracy = Accuracy.FORWARD;

    MissingDerivatives(Structure structure, Callbacks callbacks, Bounds bounds, Tolerances tolerances) {
        this.callbacks = callbacks;
        lengths = bounds.lengths;
        declaredNoise = tolerances.noise;
        wantedError = ERROR_FRACTION * tolerances.optimality;
        Scaling scaling = callbacks.scaling;
        ofObjective = structure.hasGradient
                ? null
                : of(
                        EntryLayout.ofJacobian(null, 1, structure.variableCount),
                        SampledFunction.of(callbacks::sampleObjective, callbacks.lookahead(true, false)),
                        bounds,
                        i -> tolerances.noise / scaling.objective());
        ofConstraints = structure.hasJacobian
                ? null
                : of(
                        structure.jacobianLayout,
                        SampledFunction.of(this::sampleConstraints, callbacks.lookahead(false, true)),
                        bounds,
                        i -> structure.isLinearRow[i] ? 0 : tolerances.noise / scaling.rows[i]);
    }

    private static Differences of(
            EntryLayout layout, SampledFunction function, Bounds bounds, IntToDoubleFunction noise) {
        return new Differences(new Coloring(layout.newMatrix()), function, bounds.lengths).withNoise(noise);
    }

    public Accuracy accuracy() {
        return accuracy;
    }

    public boolean isVerified() {
        return accuracy == Accuracy.VERIFIED;
    }

    void setAccuracy(Accuracy accuracy) {
        this.accuracy = accuracy;
        objectiveNoise = 0;
    }

    void measureNoise(Point point) {
        if (accuracy != Accuracy.VERIFIED) {
            return;
        }
        if (ofObjective != null) {
            objectiveNoise = ofObjective.measureNoise(point.x).changeAt(point.objective);
        }
        if (ofConstraints != null) {
            ofConstraints.measureNoise(point.x);
        }
    }

    /** Two values differ by up to twice the declared bound on their errors. */
    double objectiveNoise() {
        return Math.max(objectiveNoise, ofObjective == null ? 0 : 2 * declaredNoise / callbacks.scaling.objective());
    }

    /** Returns whether the objective's noise, in working units, swamps forward differences. */
    public boolean isNoisy() {
        return objectiveNoise() > ERROR_FRACTION * Differences.FORWARD_STEP;
    }

    /** Returns the relative step of the central differences that a Hessian is made from: the fourth root of the noise. */
    public double hessianStep() {
        return Math.min(LONGEST_HESSIAN_STEP, Math.max(HESSIAN_STEP, Math.sqrt(Math.sqrt(objectiveNoise()))));
    }

    /** Returns how many groups of variables the gradient and the Jacobian are differenced in, together. */
    int groupCount() {
        return (ofObjective == null ? 0 : ofObjective.groupCount())
                + (ofConstraints == null ? 0 : ofConstraints.groupCount());
    }

    boolean gradient(Point point, Accuracy wanted) {
        objective[0] = point.objective;
        return estimate(ofObjective, point.x, objective, wanted, point.gradient, point.gradientErrors);
    }

    boolean jacobian(Point point, Accuracy wanted) {
        return estimate(ofConstraints, point.x, point.constraints, wanted, point.jacobian.values, point.jacobianErrors);
    }

    /** Differences the rows that are defined at a point, and leaves the others' entries undefined. */
    void partialJacobian(Point point) {
        needsAllRows = false;
        try {
            estimate(
                    ofConstraints,
                    point.x,
                    point.constraints,
                    Accuracy.FORWARD,
                    point.jacobian.values,
                    point.jacobianErrors);
        } finally {
            needsAllRows = true;
        }
    }

    /** A variable far from 0 whose differences had to be shortened takes its length from them, and no longer from its value. */
    private void followFeatures(int j, double x, double step) {
        double unit = 1 / callbacks.scaling.variables[j];
        if (step > 0 && step < Differences.CENTRAL_STEP && lengths.of(j, x) > FAR * unit) {
            lengths.atOrigin[j] = Math.max(unit, STEPS_IN_FEATURE * step * lengths.of(j, x));
            lengths.origin[j] = x;
        }
    }

    private boolean sampleConstraints(double[] x, double[] values) {
        return callbacks.sampleConstraints(x, values) || !needsAllRows;
    }

    private boolean estimate(
            @Nullable Differences differences,
            double[] x,
            double[] base,
            Accuracy wanted,
            double[] values,
            double[] errors) {
        if (differences == null) {
            throw new IllegalStateException("the problem supplies this derivative");
        }
        if (wanted == Accuracy.VERIFIED) {
            boolean isDefined = differences.verify(x, base, wantedError, values, errors);
            for (int j = 0; isDefined && j < x.length; j++) {
                followFeatures(j, x[j], differences.bestStep(j));
            }
            return isDefined;
        }
        Arrays.fill(errors, 0);
        double step = wanted == Accuracy.FORWARD
                ? Differences.FORWARD_STEP
                : accuracy == Accuracy.VERIFIED ? hessianStep() : Differences.CENTRAL_STEP;
        return differences.estimate(x, base, wanted, step, values);
    }
}
