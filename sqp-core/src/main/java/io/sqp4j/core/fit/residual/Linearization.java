package io.sqp4j.core.fit.residual;

import io.sqp4j.BatchFunction;
import io.sqp4j.EvaluationException;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.Result.Count;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.EntryLayout;
import io.sqp4j.core.problem.differences.Accuracy;
import io.sqp4j.core.problem.differences.Coloring;
import io.sqp4j.core.problem.differences.Differences;
import io.sqp4j.core.problem.differences.Lookahead;
import io.sqp4j.core.problem.differences.SampledFunction;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The residuals and their Jacobian at one point. They outlast the trial points that are rejected after it.
 *
 * <p>It is the only caller of a fit's residuals and their Jacobian. What belongs to a weight of zero comes back as
 * zero.
 */
final class Linearization {
    /** The ratio of second to first differences that passes unverified. The error from curvature is about its square. */
    private static final double STRAIGHT = 1e-4;

    /** Where the residuals do not move at all, a step grows up to this fraction of the variable, or of 1. */
    private static final double LONGEST = 1e-2;

    /** Noise of this fraction of the largest term leaves even the best differences an error near the usual tolerance. */
    private static final double HARMFUL_NOISE = 1e-12;

    /** The steps of the sharpest differences. Only a variable that enters linearly gains from the last. */
    private static final double[] STEPS = {Differences.CENTRAL_STEP, LONGEST, 10};

    /** Two estimates agree if they differ by no more than this multiple of the error that one has shown. */
    private static final double AGREEMENT = 10;

    /** A spoilt Jacobian overstates the lengths that it teaches, so a second round may still be too long. */
    private static final int MOST_ROUNDS = 3;

    /** A second step that shares no rounding with the first. */
    private static final double SECOND_STEP = 0.61;

    final double[] x;
    final double[] residuals;
    final SparseRows jacobian;
    final ResidualLengths lengths;

    /** Null if the problem supplies the Jacobian. */
    final @Nullable Differences differences;

    final WeightedLoss loss;

    private final LeastSquaresProblem problem;
    private final Consumer<Count> charge;
    private final @Nullable Lookahead ahead;
    private final EntryLayout layout;
    private final double[] trialX;
    private final double[] trialResiduals;
    private final boolean hasDeclaredNoise;
    /** How many more calls of the residuals the solve may make. It may end the solve. */
    LongSupplier callsLeft = () -> Long.MAX_VALUE;

    private boolean hasTrial;
    private boolean isKnown;
    private boolean isRough;
    private boolean hasTestedLengths;
    private boolean isVerified;
    private double noise;

    /** The consumer counts a call that the solver did not ask for itself, and may end the solve. */
    Linearization(LeastSquaresProblem problem, Consumer<Count> charge, double declaredNoise) {
        this.problem = problem;
        this.charge = charge;
        loss = new WeightedLoss(problem);
        try {
            layout = EntryLayout.ofJacobian(
                    problem.residualJacobianPattern(), problem.residualCount(), problem.variableCount());
        } catch (InvalidProblemException fault) {
            throw new InvalidProblemException("for the residuals, " + fault.getMessage());
        }
        hasDeclaredNoise = declaredNoise > 0;
        jacobian = layout.newMatrix();
        x = new double[jacobian.columnCount];
        trialX = new double[x.length];
        residuals = new double[jacobian.rowCount];
        trialResiduals = new double[residuals.length];
        lengths = new ResidualLengths(problem);
        BatchFunction batch = problem.residualBatch();
        Executor executor = problem.differenceExecutor();
        Lookahead own = batch == null && executor == null
                ? null
                : new Lookahead(problem::residuals, residuals.length, batch, executor);
        ahead = own;
        SampledFunction sampled = SampledFunction.of(
                this::sample,
                own == null ? null : points -> own.expect(points, points.isEmpty() ? 0 : callsLeft.getAsLong()));
        differences = problem.hasResidualJacobian()
                ? null
                : new Differences(new Coloring(jacobian), sampled, lengths).withNoise(row -> declaredNoise);
    }

    /** Forgets all that came from earlier data. */
    void forget() {
        hasTrial = false;
        isKnown = false;
        isRough = false;
        hasTestedLengths = false;
        lengths.read();
        noise = 0;
    }

    /** Chooses between forward and central differences, and returns whether the Jacobian must be computed again. */
    boolean setRough(boolean rough) {
        boolean sharpens = differences != null && isRough && !rough;
        isRough = rough;
        isKnown &= !sharpens;
        return sharpens;
    }

    /** Returns the residuals at a point, which hold until the next call. */
    double[] evaluate(double[] point) {
        hasTrial = false;
        callResiduals(point, trialResiduals);
        Vectors.copy(point, trialX);
        hasTrial = true;
        return trialResiduals;
    }

    /** Moves to a point. Where it is undefined, the Jacobian has entries that are not finite. */
    void moveTo(double[] point) {
        if (isKnown && Arrays.equals(point, x)) {
            return;
        }
        isKnown = false;
        Vectors.copy(point, x);
        if (hasTrial && Arrays.equals(point, trialX)) {
            Vectors.copy(trialResiduals, residuals);
        } else {
            sample(x, residuals);
        }
        lengths.meet(x);

        if (differences == null) {
            callJacobian(x, jacobian);
            if (!hasTestedLengths) {
                Checkpoint.reach();
                lengths.learn(x, residuals, jacobian);
            }
        } else if (!differenceAndLearn(differences)) {
            Arrays.fill(jacobian.values, Double.NaN);
            return;
        }
        hasTestedLengths = true;
        isKnown = true;
    }

    /**
     * Copies the Jacobian, and returns a sample of its errors if it comes from differences. Those are then taken again, over the usual
     * lengths and over long ones, which lose fewer digits where the residuals are straight. Each column keeps what repeats best.
     */
    @Nullable
    SparseRows copySharpened(SparseRows target) {
        Vectors.copy(jacobian.values, target.values);
        if (differences == null) {
            return null;
        }
        SparseRows errors = target.withSamePattern();
        Checkpoint.reach();
        double[] least = new double[x.length];
        Arrays.fill(least, Double.POSITIVE_INFINITY);
        double[] first = new double[target.values.length];
        double[] second = new double[first.length];
        boolean gains = true;
        for (int rung = 0; gains && rung < STEPS.length; rung++) {
            double step = STEPS[rung];
            if (!differences.estimate(x, residuals, Accuracy.CENTRAL, step, first)
                    || !differences.estimate(x, residuals, Accuracy.CENTRAL, SECOND_STEP * step, second)) {
                break;
            }
            double[] doubts = new double[x.length];
            double[] changes = new double[x.length];
            for (int i = 0; i < target.rowCount; i++) {
                Checkpoint.reach(i);
                for (int k = target.rowStart[i]; k < target.rowStart[i + 1]; k++) {
                    int j = target.column[k];
                    // A change that is lost in the rounding of a large residual repeats perfectly.
                    doubts[j] += Math.abs(first[k] - second[k]) + Math.ulp(residuals[i]) / (step * lengths.of(j, x[j]));
                    changes[j] += Math.abs(first[k] - target.values[k]);
                }
            }
            Checkpoint.reach();
            boolean[] isBetter = new boolean[x.length];
            gains = false;
            for (int j = 0; j < x.length; j++) {
                // So does a step that jumps over a peak, but it contradicts the shorter ones.
                isBetter[j] = doubts[j] < least[j] && changes[j] <= AGREEMENT * least[j];
                least[j] = isBetter[j] ? doubts[j] : least[j];
                gains |= isBetter[j];
            }
            for (int k = 0; k < first.length; k++) {
                if (isBetter[target.column[k]]) {
                    target.values[k] = first[k];
                    errors.values[k] = first[k] - second[k];
                }
            }
        }
        Checkpoint.reach();
        return errors;
    }

    /** Returns whether differences have found noise that spoils them. */
    boolean isNoisy() {
        return noise > HARMFUL_NOISE * lengths.largestTerm;
    }

    /** The lengths come from the last point. If those prove far too long here, so was the line that showed the noise. */
    private boolean differenceAndLearn(Differences method) {
        for (int round = 1; difference(method); round++) {
            if (!isRough && loss.isRobust()) {
                remeasureOutliers(method);
            }
            Checkpoint.reach();
            if (!lengths.learn(x, residuals, jacobian) || !isNoisy() || round == MOST_ROUNDS) {
                return true;
            }
            isVerified = false;
            Arrays.fill(lengths.factors, 1);
        }
        return false;
    }

    /** Central differences also test their lengths. Only where those are in doubt are better ones searched for, once at a place. */
    private boolean difference(Differences method) {
        if (isRough && hasTestedLengths) {
            return method.estimate(x, residuals, Accuracy.FORWARD, Differences.CENTRAL_STEP, jacobian.values);
        }
        isVerified &= !lengths.leavesTestedPoint(x);
        boolean isDefined = method.estimate(x, residuals, Accuracy.CENTRAL, Differences.CENTRAL_STEP, jacobian.values);
        boolean isDoubtful = hasDeclaredNoise;
        for (int j = 0; j < x.length; j++) {
            isDoubtful |= lengths.lower[j] < lengths.upper[j] && !(method.bend(j) <= STRAIGHT);
        }
        if (!isDefined || !isDoubtful || isVerified) {
            return isDefined;
        }
        noise = Vectors.maxAbs(method.measureNoise(x).deviations);
        if (!method.verify(x, residuals, STRAIGHT * STRAIGHT, jacobian.values, new double[jacobian.values.length])) {
            return false;
        }
        boolean hasShrunk = false;
        for (int j = 0; j < x.length; j++) {
            double step = Math.min(method.bestStep(j), LONGEST * Math.max(1, Math.abs(x[j])) / lengths.of(j, x[j]));
            lengths.factors[j] *= step > 0 ? step / Differences.CENTRAL_STEP : 1;
            hasShrunk |= step > 0 && step < Differences.CENTRAL_STEP;
        }
        // Over lengths that were too long, curvature passes for noise.
        noise = hasShrunk && isNoisy() ? Vectors.maxAbs(method.measureNoise(x).deviations) : noise;
        isVerified = true;
        return true;
    }

    /**
     * A robust loss can leave a residual so large that its rounding swallows a difference, and yet it pulls like any outlier. Such
     * rows are measured again, over the step that balances that rounding against truncation.
     */
    private void remeasureOutliers(Differences method) {
        double effect = 0;
        for (int k = 0; k < jacobian.values.length; k++) {
            int j = jacobian.column[k];
            effect = Vectors.larger(effect, Math.abs(jacobian.values[k]) * lengths.of(j, x[j]));
        }
        double harmful = STRAIGHT * Differences.CENTRAL_STEP * effect;
        double rounding = Math.ulp(Vectors.maxAbs(residuals));
        if (rounding <= harmful) {
            return;
        }
        double[] longer = new double[jacobian.values.length];
        if (method.estimate(x, residuals, Accuracy.CENTRAL, Math.min(1, Math.cbrt(rounding / effect)), longer)) {
            for (int i = 0; i < residuals.length; i++) {
                int first = jacobian.rowStart[i];
                int count = Math.ulp(residuals[i]) > harmful ? jacobian.rowStart[i + 1] - first : 0;
                System.arraycopy(longer, first, jacobian.values, first, count);
            }
        }
    }

    private void callResiduals(double[] point, double[] values) {
        Arrays.fill(values, 0);
        if (ahead == null) {
            problem.residuals(point, values);
        } else {
            ahead.evaluate(point, values);
        }
        loss.dropUnweighted(values);
    }

    private void callJacobian(double[] point, SparseRows target) {
        problem.residualJacobian(point, layout.clearedBuffer(target));
        layout.collect(target);
        for (int i = 0; i < target.rowCount; i++) {
            if (loss.weights[i] == 0) {
                Arrays.fill(target.values, target.rowStart[i], target.rowStart[i + 1], 0);
            }
        }
    }

    /** Makes an extra call of the residuals, and returns whether they are defined. */
    boolean sample(double[] point, double[] values) {
        charge.accept(Count.OBJECTIVE_EVALUATIONS);
        try {
            callResiduals(point, values);
        } catch (EvaluationException undefined) {
            Arrays.fill(values, Double.NaN);
        }
        return Vectors.firstNonFinite(values) < 0;
    }

    /** Makes an extra call of the Jacobian, and returns whether it is defined. */
    boolean sampleJacobian(double[] point, SparseRows target) {
        charge.accept(Count.GRADIENT_EVALUATIONS);
        try {
            callJacobian(point, target);
        } catch (EvaluationException undefined) {
            return false;
        }
        return Vectors.firstNonFinite(target.values) < 0;
    }
}
