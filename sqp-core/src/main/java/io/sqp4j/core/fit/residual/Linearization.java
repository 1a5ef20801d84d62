package io.sqp4j.core.fit.residual;

import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The residuals and their Jacobian at one point. They outlast the trial points that are rejected after it. */
final class Linearization {
    final double[] x;
    final double[] residuals;
    final SparseRows jacobian;
    final DifferenceLengths lengths;

    /** Null if the problem supplies the Jacobian. */
    final @Nullable ResidualDifferences differences;

    private final ResidualCalls calls;
    private final double[] trialX;
    private final double[] trialResiduals;
    private boolean hasTrial;
    private boolean isKnown;
    private boolean isRough;
    private boolean hasTestedLengths;

    Linearization(LeastSquaresProblem problem, ResidualCalls calls) {
        this.calls = calls;
        jacobian = calls.layout.newMatrix();
        x = new double[jacobian.columnCount];
        trialX = new double[x.length];
        residuals = new double[jacobian.rowCount];
        trialResiduals = new double[residuals.length];
        lengths = new DifferenceLengths(problem);
        differences = problem.hasResidualJacobian() ? null : new ResidualDifferences(calls, lengths, jacobian);
    }

    /** Forgets all that came from earlier data. */
    void forget() {
        hasTrial = false;
        isKnown = false;
        isRough = false;
        hasTestedLengths = false;
        lengths.read();
        if (differences != null) {
            differences.forget();
        }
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
        calls.residuals(point, trialResiduals);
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
            calls.sample(x, residuals);
        }
        lengths.meet(x);
        boolean isForward = isRough && hasTestedLengths;
        if (differences == null) {
            calls.jacobian(x, jacobian);
        } else if (!(isForward
                ? differences.forward(x, residuals, jacobian)
                : differences.central(x, residuals, jacobian))) {
            Arrays.fill(jacobian.values, Double.NaN);
            return;
        }
        if (differences != null || !hasTestedLengths) {
            lengths.learn(x, residuals, jacobian);
        }
        hasTestedLengths = true;
        isKnown = true;
    }
}
