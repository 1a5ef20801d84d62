package io.sqp4j.core.kkt;

import io.sqp4j.Result.Phase;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The system [H + S + shift I, Jᵀ; J, -D] with S and D diagonal, equilibrated, regularised against dependent rows, and
 * solved with iterative refinement against the matrix without that regularisation.
 *
 * <p>Fill {@link #diagonal}, call {@link #factor}, then {@link #solve} any number of times.
 */
public final class KktSystem implements Shiftable {
    /** An entry of {@link #diagonal} that holds its unknown at zero: a fixed variable, or a row that is not active. */
    public static final double LEFT_OUT = Double.POSITIVE_INFINITY;

    /** A step of an interior method with a larger relative residual is of no use. */
    public static final double USABLE_FOR_NEWTON = 1e-4;

    /** Far from a solution such a step removes only a part of the residuals anyway. */
    private static final double EARLY_NEWTON_TARGET = 1e-5;

    private static final double LATE_NEWTON_TARGET = 1e-7;

    /**
     * Added to D after equilibration. The least is near round-off, since refinement cannot undo a term larger than the
     * square of J's smallest singular value; it grows when the factors show dependent rows.
     */
    private static final double LEAST_REGULARIZATION = 1e-15;

    private static final double REGULARIZATION_IF_SINGULAR = 1e-10;
    private static final double MOST_REGULARIZATION = 1e-8;
    private static final double REGULARIZATION_GROWTH = 1e3;

    private static final int MOST_REFINEMENTS = 8;

    /** Refinement that no longer shrinks the residual by this factor has reached its limit. */
    private static final double WORTHWHILE_CONTRACTION = 0.5;

    /** A residual above this fraction of the solution cannot come from the regularisation. */
    private static final double UNSTABLE = 1e-7;

    /** Approximate factors serve if refinement comes within this multiple of its tolerance. */
    private static final double APPROXIMATION_SLACK = 100;

    /** Variables with less than this fraction of the typical curvature are scaled as if they had that much. */
    private static final double LEAST_CURVATURE_FRACTION = 1e-4;

    /** S for the variables, then D for the rows. */
    public final double[] diagonal;

    /** A vector for the right-hand side and solution, shared by the methods that take turns with this system. */
    public final double[] vector;

    private final int variables;
    private final SymmetricMatrix hessian;
    private final KktStorage storage;
    private final Statistics statistics;
    private final Budget budget;
    private final double[] target;
    private final @Nullable Woodbury woodbury;
    private final StaticPivots approximation = new StaticPivots();
    private final FactoredMatrix lastDefinite = new FactoredMatrix();

    /** Zero for an unknown that is left out. */
    private final double[] scale;

    /** What is added to the scaled matrix's diagonal. It is spent once that has been factored, so corrections share it. */
    private final double[] added;

    private final double[] residual;

    private SparseRows jacobian;
    private boolean mayApproximate;
    private boolean maySearch = true;
    private boolean hasRefined;

    /** Whether pivoting has shown the inertia to be wrong after all, so that there are no factors. */
    private boolean awaitsLargerShift;

    private double shift;
    private double typicalCurvature;
    private double regularization = LEAST_REGULARIZATION;
    private int flatVariables;
    private int activeRows;
    /** Whether the last residual was large beside the solution and the right-hand side together. */
    private boolean isUnstable;

    public KktSystem(
            SymmetricMatrix hessian, SparseRows jacobian, KktStorage storage, Statistics statistics, Budget budget) {
        this.hessian = hessian;
        this.jacobian = jacobian;
        this.storage = storage;
        this.statistics = statistics;
        this.budget = budget;
        hessian.watch(budget);
        variables = hessian.order();
        int order = variables + jacobian.rowCount;
        diagonal = new double[order];
        vector = new double[order];

        target = new double[order];
        scale = new double[order];
        added = new double[order];
        residual = new double[order];

        woodbury = hessian.lowRank.signs.length == 0 ? null : new Woodbury(hessian.lowRank, order, this::applyFactors);
    }

    /** Lends a vector of the system's order. Every factorisation and solve overwrites it. */
    public double[] scratch() {
        return added;
    }

    public SparseRows hessianLower() {
        return hessian.lower;
    }

    /** Forgets what earlier solves taught, so that a solve gives the same bits whatever came before. */
    public void reset() {
        regularization = LEAST_REGULARIZATION;
        mayApproximate = false;
        maySearch = true;
        approximation.reset();
        lastDefinite.forget();
        storage.reset();
    }

    /**
     * Factors the system, and returns whether its inertia is right: whether H + S + shift I is positive definite on the
     * null space of the rows. Only then may it be solved.
     *
     * @param typicalCurvature a positive number in the units of H, to scale variables that have no curvature
     */
    @Override
    public boolean factor(SparseRows jacobian, double shift, double typicalCurvature) {
        this.jacobian = jacobian;
        this.shift = shift;
        this.typicalCurvature = typicalCurvature;
        awaitsLargerShift = false;
        KktFactors factors = factors();
        boolean mayRepeat = mayApproximate && jacobian.rowCount == 0 && woodbury == null;
        if (mayRepeat && lastDefinite.isNear(hessian.lower, diagonal, shift, scale)) {
            return true;
        }
        lastDefinite.forget();
        Phase outer = statistics.switchTo(Phase.FACTORIZATION);
        budget.check();
        equilibrate();
        // Some direction then has no curvature and no row to fix it. Finding that out by pivoting is slow.
        if (flatVariables > activeRows) {
            statistics.switchTo(outer);
            return false;
        }
        double trial = regularization;
        factors.allowApproximation(mayApproximate ? approximation.next() : 0);
        int surplus = factorWith(factors, trial);

        while (surplus < 0 && factors.isApproximate() && maySearch) {

            approximation.noteFailure();
            factors.allowApproximation(approximation.next());
            surplus = factorWith(factors, trial);
        }
        if (surplus > 0 && factors.isApproximate() && activeRows > 0 && approximation.isDueForAudit()) {
            factors.allowApproximation(0);
            surplus = factorWith(factors, trial);
            approximation.noteAudit(surplus != 0);
        }
        // Too few negative eigenvalues come only from dependent rows. A zero pivot may come from H instead.
        while (surplus < 0 && activeRows > 0 && trial < MOST_REGULARIZATION) {
            boolean wasSingular = surplus == KktFactors.SINGULAR;
            trial = Math.max(wasSingular ? REGULARIZATION_IF_SINGULAR : 0, trial * REGULARIZATION_GROWTH);
            surplus = factorWith(factors, trial);
            if (wasSingular && surplus == KktFactors.SINGULAR) {
                break;
            }
        }
        if (surplus == 0) {
            regularization = trial;
        }
        boolean right = surplus == 0 && (woodbury == null || woodbury.prepare());
        if (right && mayRepeat && factors.isApproximate()) {
            lastDefinite.note(hessian.lower, diagonal, shift);
        }
        statistics.switchTo(outer);
        return right;
    }

    /**
     * Until the next {@link #relax}, lets the factors be those of a nearby matrix while refinement makes up for it. Their inertia
     * is too rough to measure a tiny negative curvature by.
     */
    public void allowApproximateFactors() {
        mayApproximate = true;
    }

    /** Until then, accepts whatever approximate factors give, because the caller has a cheaper way on than a search for pivots. */
    public void forgoPivotSearch() {
        maySearch = false;
    }

    /** Goes back to the least regularisation and exact factors, for a new set of rows. */
    public void relax() {
        maySearch = true;
        mayApproximate = false;
        regularization = LEAST_REGULARIZATION;
    }

    /**
     * After an inaccurate solve, makes later factorisations more careful if bad pivots were the cause, and returns whether
     * it did. Inconsistent rows leave a residual too, but one that is tiny beside the solution.
     */
    public boolean tightenPivoting() {
        return awaitsLargerShift || (maySearch && isUnstable && factors().tightenPivoting());
    }

    /**
     * Overwrites a right-hand side with the solution, refined until its relative residual is within the tolerance or
     * stops falling. Returns that residual, which is large if the rows are inconsistent.
     */
    public double solve(double[] vector, double tolerance) {
        solveRoughly(vector);
        return refine(vector, tolerance);
    }

    /** Does the same from the last solution of {@link #solveRoughly}. */
    public double refine(double[] vector, double tolerance) {
        return refine(vector, tolerance, APPROXIMATION_SLACK * tolerance);
    }

    /**
     * Refines the last solution of {@link #solveRoughly} as far as a step of an interior method needs, and returns its residual.
     * The next step corrects this one's error (Dembo, Eisenstat and Steihaug, 1982).
     */
    public double refineNewtonStep(double[] vector, boolean isNearSolution) {
        return refine(vector, isNearSolution ? LATE_NEWTON_TARGET : EARLY_NEWTON_TARGET, USABLE_FOR_NEWTON);
    }

    /** Approximate factors serve if refinement reaches the sufficient residual. Otherwise the matrix is factored again. */
    private double refine(double[] vector, double tolerance, double sufficient) {
        hasRefined = false;
        double error = iterate(vector, tolerance);
        while (factors().isApproximate() && !awaitsLargerShift) {
            if (error <= sufficient) {
                approximation.noteSuccess();
                break;
            }
            if (!maySearch) {
                break;
            }
            approximation.noteFailure();
            lastDefinite.forget();
            awaitsLargerShift = !factor(jacobian, shift, typicalCurvature);
            Vectors.copy(target, vector);
            solveRoughly(vector);
            hasRefined = true;
            error = iterate(vector, tolerance);
        }
        return error;
    }

    /**
     * Returns whether the factors' right inertia is that of the matrix itself. It is if refinement converges from a right-hand side
     * with no symmetry, since no matrix between the two is then singular. If not, later factors are exact. It overwrites the vector.
     */
    public boolean confirmsInertia(double[] vector) {
        if (!factors().isApproximate()) {
            return true;
        }
        for (int i = 0; i < scale.length; i++) {
            vector[i] = i < variables && scale[i] > 0 ? (Vectors.scattered(i) - 0.25) / scale[i] : 0;
        }
        solveRoughly(vector);
        mayApproximate = iterate(vector, UNSTABLE) <= UNSTABLE;

        return mayApproximate;
    }

    /** Returns whether the last refinement has changed its solution. */
    public boolean hasRefined() {
        return hasRefined;
    }

    /** Returns the last right-hand side. The caller must not write to it. */
    public double[] rightHandSide() {
        return target;
    }

    private double iterate(double[] vector, double tolerance) {
        if (awaitsLargerShift) {
            return Double.POSITIVE_INFINITY;
        }
        Phase outer = statistics.switchTo(Phase.SOLVES);
        double[] correction = scratch();
        double error = measureResidual(vector);
        for (int round = 0; round < MOST_REFINEMENTS && error > tolerance; round++) {
            hasRefined = true;
            Vectors.copy(residual, correction);
            applyInverse(correction);
            Vectors.addScaled(1, correction, vector);
            double previous = error;
            error = measureResidual(vector);
            if (!(error < previous)) {
                Vectors.addScaled(-1, correction, vector);
                error = previous;
            }
            if (error > WORTHWHILE_CONTRACTION * previous) {
                break;
            }
        }
        statistics.switchTo(outer);
        return error;
    }

    /** Overwrites a right-hand side with the solution, unrefined. */
    public void solveRoughly(double[] vector) {
        Vectors.copy(vector, target);
        if (awaitsLargerShift) {
            return;
        }
        Phase outer = statistics.switchTo(Phase.SOLVES);
        applyInverse(vector);
        statistics.switchTo(outer);
    }

    private KktFactors factors() {
        return storage.factorsFor(hessian.lower, jacobian);
    }

    private int factorWith(KktFactors factors, double rowRegularization) {
        budget.check();
        regularizeRows(rowRegularization);
        statistics.factorizationBegins();
        int surplus = factors.factor(hessian.lower, jacobian, scale, added);
        statistics.factorizationEnds(scale.length, factors.backendName(), surplus == 0);
        return surplus;
    }

    private void applyInverse(double[] vector) {
        if (woodbury == null) {
            applyFactors(vector);
        } else {
            woodbury.solve(vector);
        }
    }

    private void applyFactors(double[] vector) {
        budget.check();
        for (int i = 0; i < scale.length; i++) {
            vector[i] = scale[i] == 0 ? 0 : vector[i] * scale[i];
        }
        factors().solve(vector);
        for (int i = 0; i < scale.length; i++) {
            vector[i] *= scale[i];
        }
    }

    /** Scales every row and column to a largest entry near 1, and computes what is added to the variables' diagonals. */
    private void equilibrate() {
        double leastCurvature = LEAST_CURVATURE_FRACTION * typicalCurvature;

        flatVariables = 0;
        activeRows = 0;
        hessian.rowMaxima(scale);
        for (int j = 0; j < variables; j++) {
            if (diagonal[j] == LEFT_OUT) {
                scale[j] = 0;
                continue;
            }
            double extra = diagonal[j] + shift;
            double size = scale[j] + extra;
            flatVariables += size == 0 ? 1 : 0;
            scale[j] = 1 / Math.sqrt(jacobian.rowCount == 0 && size > 0 ? size : size + leastCurvature);
            added[j] = extra * scale[j] * scale[j];
        }

        for (int i = 0; i < jacobian.rowCount; i++) {
            if (diagonal[variables + i] == LEFT_OUT) {
                scale[variables + i] = 0;
                continue;
            }
            double size = Math.sqrt(diagonal[variables + i]);
            for (int k = jacobian.rowStart[i]; k < jacobian.rowStart[i + 1]; k++) {
                size = Vectors.larger(size, Math.abs(jacobian.values[k]) * scale[jacobian.column[k]]);
            }
            // A row with no free variable cannot be influenced; the caller checks whether it holds.
            scale[variables + i] = size > Double.MIN_NORMAL ? 1 / size : 0;
            activeRows++;
        }
    }

    /** Computes what is added to the rows' diagonals. */
    private void regularizeRows(double regularization) {
        for (int i = variables; i < scale.length; i++) {
            added[i] = scale[i] == 0 ? 0 : -(diagonal[i] * scale[i] * scale[i] + regularization);
        }
    }

    /**
     * Computes the residual in the matrix itself, which has neither regularisation nor raised pivots. Returns its
     * equilibrated size relative to that of the right-hand side.
     */
    private double measureResidual(double[] solution) {
        hessian.multiply(solution, residual);
        jacobian.multiplyBothWays(solution, residual);
        double error = 0;
        double size = 0;
        double sum = 0;
        for (int i = 0; i < scale.length; i++) {
            if (scale[i] == 0) {
                residual[i] = 0;
                continue;
            }
            double own = i < variables ? diagonal[i] + shift : -diagonal[i];
            residual[i] = target[i] - residual[i] - own * solution[i];
            sum += residual[i];
            error = Vectors.larger(error, Math.abs(residual[i]) * scale[i]);
            size = Vectors.larger(size, Math.abs(target[i]) * scale[i]);
        }
        isUnstable =
                !Double.isFinite(sum) || (error > UNSTABLE * size && error > UNSTABLE * (size + scaledSize(solution)));
        if (!Double.isFinite(sum)) {
            Arrays.fill(residual, 0);
            return Double.POSITIVE_INFINITY;
        }
        return error == 0 ? 0 : error / size;
    }

    private double scaledSize(double[] solution) {
        double size = 0;
        for (int i = 0; i < scale.length; i++) {
            size = scale[i] == 0 ? size : Vectors.larger(size, Math.abs(solution[i]) / scale[i]);
        }
        return size;
    }
}
