package io.sqp4j.core.fit.residual;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.Result.Count;
import io.sqp4j.Sparsity;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.EntryLayout;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.spi.support.SumOfSquares;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A {@link LeastSquaresProblem} as a problem with an objective and its derivatives. The Hessian's pattern lists the
 * entries of JᵀJ, and then those of the constraints. Its objective part is available even where the constraints' is not.
 */
public final class CallbackFit extends SameConstraints implements SumOfSquares {
    private final Set<Derivative> derivatives = EnumSet.of(Derivative.GRADIENT);
    private final Linearization linearization;
    private final WhitenedRows whitened;
    private final NormalProduct product;
    private final Sparsity hessianPattern;
    private final double[] byResidual;
    private final double[] factors;

    /** Room for the constraints' Hessian; empty unless the problem supplies it. */
    private final double[] constraintHessian;

    private @Nullable ResidualCurvature curvature;

    /** The consumer counts each call that is made on top of those that the solver asks for. It may end the solve. */
    public CallbackFit(LeastSquaresProblem fit, double declaredNoise, Consumer<Count> charge) {
        super(fit);
        if (fit.sense() == Sense.MAXIMIZE) {
            throw new InvalidProblemException("sense() is MAXIMIZE, but a sum of squares can only be minimised");
        }
        Structure own = new Structure(fit);
        linearization = new Linearization(fit, charge, declaredNoise);
        whitened = new WhitenedRows(linearization.loss, linearization.jacobian);
        product = new NormalProduct(whitened.rows);
        byResidual = new double[fit.residualCount()];
        factors = new double[whitened.rows.rowCount];
        Sparsity ofRows = patternOfRows(own);
        hessianPattern = joined(product.pattern, ofRows);
        constraintHessian = new double[own.hasHessian ? ofRows.size() : 0];
        if (own.hasJacobian) {
            derivatives.add(Derivative.JACOBIAN);
        }
        if (own.hasHessian || own.hasLinearConstraintsOnly) {
            derivatives.add(Derivative.HESSIAN);
        }
        forget();
    }

    /** Reads the weights, the loss and the bounds, and forgets all that came from earlier data. */
    public void forget() {
        linearization.loss.read();
        linearization.forget();
        if (curvature != null) {
            curvature.forget();
        }
    }

    /** Keeps the points that are computed at once within the solve's limit on evaluations. */
    public void limitCalls(LongSupplier left) {
        linearization.callsLeft = left;
    }

    /** Reads the weights and the loss alone. */
    public void readLoss() {
        linearization.loss.read();
    }

    /** Allows cheaper, rougher differences or ends that, and returns whether the derivatives must be computed again. */
    public boolean setRough(boolean rough) {
        return linearization.setRough(rough);
    }

    /** Returns whether the Jacobian comes from differences that noise in the residuals has spoiled. */
    public boolean isNoisy() {
        return linearization.isNoisy();
    }

    @Override
    public Set<Derivative> derivatives() {
        return derivatives;
    }

    @Override
    public double typicalObjectiveSize() {
        return original.typicalObjectiveSize();
    }

    @Override
    public double objective(double[] x) {
        return linearization.loss.sum(linearization.evaluate(x));
    }

    @Override
    public void gradient(double[] x, double[] gradient) {
        linearization.moveTo(x);
        linearization.loss.slopes(linearization.residuals, byResidual);
        linearization.jacobian.addTransposed(1, byResidual, 0, gradient);
    }

    @Override
    public Sparsity hessianPattern() {
        return hessianPattern;
    }

    @Override
    public void hessian(double[] x, double objectiveWeight, double[] constraintWeights, double[] values) {
        if (objectiveWeight != 0) {
            normalMatrix(x, Weighting.CURVATURE, values);
            linearization.loss.slopes(linearization.residuals, byResidual);
            curvature().addTo(values, byResidual);
            Vectors.scale(objectiveWeight, values);
        }
        if (constraintHessian.length > 0) {
            Arrays.fill(constraintHessian, 0);
            original.hessian(x, 0, constraintWeights, constraintHessian);
            System.arraycopy(constraintHessian, 0, values, product.pattern.column.length, constraintHessian.length);
        }
    }

    @Override
    public int residualCount() {
        return linearization.loss.count();
    }

    @Override
    public boolean isDeclared() {
        return true;
    }

    @Override
    public boolean isRobust() {
        return linearization.loss.isRobust();
    }

    @Override
    public double constant() {
        return 0;
    }

    @Override
    public void normalMatrix(double[] x, Weighting weighting, double[] values) {
        linearization.moveTo(x);
        linearization.loss.factors(weighting, linearization.residuals, factors);
        product.form(whitened.of(linearization.jacobian, linearization.residuals), factors, values);
    }

    /** Returns a copy of the Jacobian at a point, with the most accurate differences that can be had. */
    ResidualJacobian jacobianAt(double[] x) {
        linearization.moveTo(x);
        WeightedLoss loss = linearization.loss;
        double[] residuals = linearization.residuals;
        SparseRows rows = linearization.jacobian.withSamePattern();
        SparseRows errors = linearization.copySharpened(rows);
        double[] slopes = new double[factors.length];
        double[] curvatures = new double[slopes.length];
        loss.slopes(residuals, slopes);
        loss.factors(Weighting.REWEIGHTED, residuals, factors);
        loss.factors(Weighting.CURVATURE, residuals, curvatures);
        for (int b = 0; b < loss.blockCount(); b++) {
            double[] z = loss.evaluateBlock(b, residuals);
            for (int i = loss.blockStart[b]; i < loss.blockStart[b + 1]; i++) {
                slopes[i] = factors[i] * z[i - loss.blockStart[b]];
            }
        }
        if (loss.blockCount() > 0) {
            rows = whitened.copyOf(rows, residuals);
            errors = errors == null ? null : whitened.copyOf(errors, residuals);
        }
        double[] scores = new double[slopes.length];
        Influence influence = loss.influence(residuals, scores);
        return new ResidualJacobian(rows, slopes, curvatures, scores, errors, influence, residualCount());
    }

    /** It holds a second Jacobian, which a solve that ends early never needs. */
    private ResidualCurvature curvature() {
        if (curvature == null) {
            curvature = MemoryBudget.take(
                    "The curvature of the residuals", () -> new ResidualCurvature(linearization, product.pattern));
        }
        return curvature;
    }

    /** Without a pattern of their own, the constraints can couple any variables that share a row. */
    private static Sparsity patternOfRows(Structure own) {
        Sparsity declared = own.problem.hessianPattern();
        if (own.hasLinearConstraintsOnly) {
            return Sparsity.of(new int[0], new int[0]);
        }
        // The layout refuses a faulty pattern, in the user's own numbering.
        if (declared != null || own.hasHessian) {
            SparseRows matrix =
                    EntryLayout.ofHessian(declared, own.variableCount).newMatrix();
            return declared == null ? joined(matrix, null) : declared;
        }
        return joined(new NormalProduct(own.jacobianLayout.newMatrix()).pattern, null);
    }

    private static Sparsity joined(SparseRows first, @Nullable Sparsity second) {
        int size = first.column.length;
        int[] rows = new int[size + (second == null ? 0 : second.size())];
        int[] columns = Arrays.copyOf(first.column, rows.length);
        for (int i = 0; i < first.rowCount; i++) {
            Arrays.fill(rows, first.rowStart[i], first.rowStart[i + 1], i);
        }
        for (int k = 0; second != null && k < second.size(); k++) {
            rows[size + k] = second.row(k);
            columns[size + k] = second.column(k);
        }
        return Sparsity.of(rows, columns);
    }
}
