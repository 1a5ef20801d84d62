package io.sqp4j.core.problem;

import io.sqp4j.Problem.Shape;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.differences.Accuracy;
import io.sqp4j.core.problem.differences.NoiseEstimate;
import io.sqp4j.core.problem.differences.SampledFunction;
import io.sqp4j.core.run.Trace;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Fills in {@link Point}s. Each method returns false where the problem is undefined. */
public final class Evaluator {
    /**
     * A derivative that is infinite on a bound, like that of √x at 0, is taken this far inside instead: near enough to
     * leave the other derivatives as they are, and far enough for the Hessian not to overflow.
     */
    private static final double NUDGE = 1e-12;

    public final Structure structure;
    public final Scaling scaling;
    public final Bounds bounds;
    public final ViolationMeasure violation;
    public final Callbacks callbacks;
    public final Tolerances tolerances;
    public final Trace trace;
    /** Null if the problem supplies its first derivatives. */
    public final @Nullable MissingDerivatives missing;

    private double[] nudged = {};
    private double lagrangianNoise;
    /** The objective where the noise was last measured. */
    private double noisyObjective;

    private int solveNumber;
    private @Nullable Point holderOfConstants;

    public Evaluator(Structure structure, Callbacks callbacks, Tolerances tolerances) {
        this.tolerances = tolerances;
        this.structure = structure;
        this.callbacks = callbacks;
        trace = callbacks.statistics.trace;
        bounds = new Bounds(structure);
        scaling = callbacks.scaling;
        violation = new ViolationMeasure(structure, bounds, scaling, tolerances);

        missing = structure.hasGradient && structure.hasJacobian
                ? null
                : new MissingDerivatives(structure, callbacks, bounds, tolerances);
    }

    /** Reads the bounds, and forgets constant derivatives: parameters may have changed since the last solve. */
    public void beginSolve() {
        bounds.read(scaling);
        violation.begin();
        tolerances.setRelaxed(false);
        lagrangianNoise = 0;
        setAccuracy(tolerances.noise > 0 ? Accuracy.VERIFIED : Accuracy.FORWARD);
    }

    /** Changes the working scale. The caller converts the one point that it goes on with, and evaluates others afresh. */
    public void rescale(Scaling change) {
        scaling.multiplyBy(change);
        lagrangianNoise /= change.objective();
        noisyObjective /= change.objective();
        bounds.rescale(change);
        forgetConstants();
    }

    /** Sets the accuracy of later differences, and forgets constant derivatives. */
    public void setAccuracy(Accuracy accuracy) {
        if (missing != null) {
            missing.setAccuracy(accuracy);
        }
        forgetConstants();
    }

    /** Has the derivatives of linear functions computed again. */
    public void forgetConstants() {
        solveNumber++;
        holderOfConstants = null;
    }

    /** Returns about how many calls of the problem one {@link LagrangianGradient} takes. */
    public long callsPerGradient() {
        return missing == null ? 1 : 1 + 2L * missing.groupCount();
    }

    public boolean objective(Point point) {
        point.objective = callbacks.objective(point.x);
        return !Double.isNaN(point.objective);
    }

    /** Computes the constraints and their violation. */
    public boolean constraints(Point point) {
        if (!callbacks.constraints(point.x, point.constraints)) {
            return false;
        }
        violation.measure(point);
        return true;
    }

    /** Computes the values and the first derivatives. */
    public boolean everything(Point point) {
        return constraints(point) && objective(point) && derivatives(point);
    }

    /** Computes the rows and their Jacobian alone. A row that is undefined is made a constant that holds. */
    public void definedRows(Point point) {
        callbacks.constraints(point.x, point.constraints);
        SparseRows jacobian = point.jacobian;
        if (missing == null || structure.hasJacobian) {
            callbacks.jacobian(point.x, jacobian);
        } else {
            missing.partialJacobian(point);
        }
        point.constantsOfSolve = 0;
        for (int i = 0; i < jacobian.rowCount; i++) {
            if (!Double.isFinite(point.constraints[i] + jacobian.rowMagnitude(i, point.x))) {
                point.constraints[i] = bounds.clampToRow(i, 0);
                Arrays.fill(jacobian.values, jacobian.rowStart[i], jacobian.rowStart[i + 1], 0);
            }
        }
    }

    /** Moves a point just inside the bounds that it is on, and returns whether it was on any. */
    public boolean moveJustInside(Point point) {
        double[] inside = justInside(point.x);
        if (inside != null) {
            Vectors.copy(inside, point.x);
        }
        return inside != null;
    }

    /** Measures the noise of the functions that are differenced, if the differences are to be verified. */
    public void measureNoise(Point point) {
        if (missing != null) {
            missing.measureNoise(point);
            noisyObjective = point.objective;
        }
    }

    /** Gives up what is known of the noise once the objective has halved. Noise mostly goes with the size of a function. */
    public void followNoise(Point point) {
        if (objectiveNoise() > 0 && Math.abs(point.objective) + objectiveNoise() < Math.abs(noisyObjective) / 2) {
            lagrangianNoise = 0;
            measureNoise(point);
        }
    }

    /** Measures the noise of the Lagrangian. Functions that come with derivatives can have some too, as a simulator's do. */
    public void measureLagrangianNoise(Point point, double[] multipliers) {
        double[] rows = new double[multipliers.length];
        double offset = Vectors.dot(multipliers, point.constraints);
        SampledFunction lagrangian = (x, value) -> {
            boolean isDefined =
                    callbacks.sampleObjective(x, value) && (rows.length == 0 || callbacks.sampleConstraints(x, rows));
            value[0] -= Vectors.dot(multipliers, rows) - offset;
            return isDefined;
        };
        NoiseEstimate estimate =
                new NoiseEstimate(SampledFunction.of(lagrangian, callbacks.lookahead(true, true)), 1, bounds.lengths);
        estimate.measure(point.x);
        noisyObjective = point.objective;
        lagrangianNoise = estimate.changeAt(point.objective);
    }

    /** Returns the change of the objective that noise can cause; zero until that has been declared or measured. */
    public double objectiveNoise() {
        return Math.max(lagrangianNoise, missing == null ? 0 : missing.objectiveNoise());
    }

    /** Computes the gradient and the Jacobian, at a point whose objective and constraints are known. */
    public boolean derivatives(Point point) {
        Point holder = holderOfConstants;
        if (holder != null && point.constantsOfSolve != solveNumber) {
            Vectors.copy(holder.gradient, point.gradient);
            Vectors.copy(holder.jacobian.values, point.jacobian.values);
            Vectors.copy(holder.gradientErrors, point.gradientErrors);
            Vectors.copy(holder.jacobianErrors, point.jacobianErrors);
        }
        Accuracy accuracy = missing == null ? Accuracy.FORWARD : missing.accuracy();
        boolean needsGradient = holder == null || structure.objectiveShape != Shape.LINEAR;
        boolean needsJacobian = holder == null || !structure.hasLinearConstraintsOnly;
        if ((needsGradient && !gradient(point, accuracy)) || (needsJacobian && !jacobian(point, accuracy))) {
            return false;
        }
        point.constantsOfSolve = solveNumber;
        holderOfConstants = point;
        return true;
    }

    /** Returns x with each variable that is on a bound moved just inside, or null if that moves none. */
    public double @Nullable [] justInside(double[] x) {
        nudged = nudged.length < x.length ? new double[x.length] : nudged;
        boolean moved = false;
        for (int j = 0; j < x.length; j++) {
            double room = (bounds.variableUpper[j] - bounds.variableLower[j]) / 2;
            double nudge = Math.min(room, NUDGE * Math.max(1, Math.abs(x[j])));
            nudged[j] = x[j] == bounds.variableLower[j] ? x[j] + nudge : x[j];
            nudged[j] = x[j] == bounds.variableUpper[j] ? x[j] - nudge : nudged[j];
            moved |= nudged[j] != x[j];
        }
        return moved ? nudged : null;
    }

    boolean gradient(Point point, Accuracy accuracy) {
        if (missing != null && !structure.hasGradient) {
            return missing.gradient(point, accuracy);
        }
        if (callbacks.gradient(point.x, point.gradient)) {
            return true;
        }
        double[] inside = justInside(point.x);
        if (inside != null && callbacks.gradient(inside, point.gradient)) {
            return true;
        }
        for (int j = 0; j < point.gradient.length; j++) {
            point.gradient[j] = finiteIfFixed(j, point.gradient[j]);
        }
        return Vectors.firstNonFinite(point.gradient) < 0;
    }

    boolean jacobian(Point point, Accuracy accuracy) {
        if (missing != null && !structure.hasJacobian) {
            return missing.jacobian(point, accuracy);
        }
        SparseRows jacobian = point.jacobian;
        if (callbacks.jacobian(point.x, jacobian)) {
            return true;
        }
        double[] inside = justInside(point.x);
        if (inside != null && callbacks.jacobian(inside, jacobian)) {
            return true;
        }
        for (int k = 0; k < jacobian.values.length; k++) {
            jacobian.values[k] = finiteIfFixed(jacobian.column[k], jacobian.values[k]);
        }
        return Vectors.firstNonFinite(jacobian.values) < 0;
    }

    /** No step moves a fixed variable, so an undefined derivative by it does no harm. */
    private double finiteIfFixed(int variable, double derivative) {
        boolean fixed = bounds.variableLower[variable] == bounds.variableUpper[variable];
        return fixed && !Double.isFinite(derivative) ? 0 : derivative;
    }
}
