package io.sqp4j.core.fit;

import io.sqp4j.Covariance;
import io.sqp4j.Covariance.Standing;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.Option;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.core.fit.Estimate.Scale;
import io.sqp4j.core.fit.residual.Influence;
import io.sqp4j.core.fit.residual.ResidualJacobian;
import io.sqp4j.core.hessian.ExactHessian;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.spi.support.ModelAccess;
import io.sqp4j.spi.support.ResidualGradients;
import io.sqp4j.spi.support.StatedDecisions;
import io.sqp4j.spi.support.SumOfSquares;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Prepares the covariance of a solution: it factors the KKT matrix there, and decides what can be trusted. */
public final class CovarianceAnalysis {
    /** The objective may differ from the result's by this fraction before the problem counts as changed. */
    private static final double SAME_OBJECTIVE = 1e-9;

    /**
     * The least curvature of a likelihood that counts, where each variable's is 1. Along a flat direction the error of the solution
     * leaves about the tolerance, and differences leave their own error.
     */
    private static final double LEAST_INFORMATION = 1e-7;

    private static final double LEAST_MEASURED_INFORMATION = 1e-4;

    /** Inverse iteration tells a weak direction only if it is well below the curvature of a variable. */
    private static final double MOST_WEAK = 0.3;

    /** Errors of differences may change a variance by this fraction, which is half as much in a standard error. */
    private static final double MOST_ERROR = 0.05;

    private static final String NO_MINIMUM = "the objective curves down in some direction";

    private static final String SINGULAR = "the equations for them are singular, or nearly so";
    private static final String UNDEFINED = "the derivatives are undefined";

    private final LocalProblem local;
    private final Result result;

    /** Why no error can be trusted, or empty. */
    private String refusal;

    private CovarianceAnalysis(
            Problem problem, Problem evaluated, Result result, Statistics statistics, Budget budget) {
        this.result = result;
        if (!result.status().isSolved()) {
            throw new IllegalArgumentException("a covariance needs a solution, but the solve ended " + result.status());
        }
        if (result.point().length != problem.variableCount()
                || result.multipliers().length != problem.constraintCount()) {
            throw new IllegalArgumentException(
                    "the result has other numbers of variables or constraints than the problem");
        }
        local = new LocalProblem(evaluated, statistics, budget);
        double objective = local.evaluator.structure.sign * result.objective();
        if (!local.moveTo(result.point())
                || Math.abs(local.point.objective - objective) > SAME_OBJECTIVE * Math.abs(objective)) {
            throw new IllegalArgumentException("the problem's data or bounds have changed since the result");
        }
        local.sharpenRows(result.options().get(Option.NOISE));
        refusal = StatedDecisions.of(problem, result.options()).decisions().isEmpty()
                ? ""
                : "the problem has integers or other decisions";
    }

    /** See {@link Covariance#of}. */
    public static Covariance of(Problem problem, @Nullable SumOfSquares squares, Result result) {
        Statistics statistics = new Statistics();
        Budget budget = new Budget();
        Fit fit = Fit.of(problem, squares, result.options().get(Option.NOISE), statistics, budget);
        if (fit == null || (fit.squares.isRobust() && !fit.squares.isDeclared())) {
            throw new InvalidProblemException(
                    "a covariance needs an objective that is a sum of squares, or losses as they were declared");
        }
        return unlessAborted(
                () -> new CovarianceAnalysis(problem, fit.problem, result, statistics, budget).ofFit(fit.squares));
    }

    /** Returns the inverse of the observed information, for an objective that is a log-likelihood or its negative. */
    public static Covariance ofLikelihood(Problem problem, Result result) {
        if (problem.capability(LeastSquaresProblem.class).isPresent() || problem instanceof LeastSquaresProblem) {
            throw new InvalidProblemException(
                    "the objective is a sum of losses and no log-likelihood; take the covariance of the fit");
        }
        return unlessAborted(
                () -> new CovarianceAnalysis(problem, problem, result, new Statistics(), new Budget()).ofLikelihood());
    }

    private static Covariance unlessAborted(Supplier<Covariance> analysis) {
        try {
            return analysis.get();
        } catch (SolveAborted aborted) {
            throw Thread.currentThread().isInterrupted()
                    ? new CancellationException(aborted.getMessage())
                    : new InvalidProblemException("there is no covariance. " + aborted.getMessage());
        }
    }

    /** The rows' curvature is left out, like the residuals', so that it makes no difference whether states are eliminated. */
    private Covariance ofFit(SumOfSquares squares) {
        SymmetricMatrix curvature = local.curvature(squares);
        double sum = local.sum(squares);
        ResidualJacobian jacobian = LocalProblem.isPlain(squares) ? null : local.jacobian(squares);
        int count = jacobian == null ? squares.residualCount() : jacobian.count();
        Influence influence = jacobian != null && squares.isRobust() ? jacobian.influence() : null;
        double capped = influence == null ? sum : influence.cappedSum(count);
        double scatter = Math.sqrt(capped);
        ActiveSet active = activeSet(curvature, scatter);
        if (squares instanceof ResidualGradients model) {
            active.addKinks(model, scatter);
        }
        ReducedHessian reduced = local.reduce(curvature, active);
        if (!reduced.isConvex) {
            // Squares cannot curve down.
            refusal = squares.isRobust() ? NO_MINIMUM : SINGULAR;
            return estimate(active, null, 0, Double.NaN, Scale.known(2), Scale.known(2));
        }
        WeakDirections weak = local.weakDirections(reduced, squares);
        int rank = reduced.rank() + weak.resolved.size();
        int freedom = Math.max(0, count - rank);
        double variance = freedom == 0 ? Double.NaN : sum / freedom;
        if (influence != null && freedom > 0 && !influence.canPool(count, rank)) {
            refusal = "too few residuals lie within the scale of the loss, which should be near the noise";
        }
        // The Gauss-Newton matrix is 2JᵀWJ.
        Scale own = influence == null || jacobian == null || freedom == 0
                ? new Scale(2 * variance, null, 0, freedom)
                : new Scale(
                        2 * influence.pooledScatter() * count / freedom, jacobian, (double) count / freedom, freedom);
        return estimate(
                active, dispersion(reduced, weak, Standing.NOT_IDENTIFIABLE), freedom, variance, own, Scale.known(2));
    }

    private Covariance ofLikelihood() {
        Evaluator evaluator = local.evaluator;
        Structure structure = evaluator.structure;
        double[] multipliers = result.multipliers().clone();
        Vectors.scale(structure.sign, multipliers);
        if (structure
                .problem
                .capability(ModelAccess.class)
                .filter(ModelAccess::hasKinks)
                .isPresent()) {
            refusal = "the model has kinks, which a Hessian does not show";
        }
        MeasuredHessian measured =
                structure.hasHessian ? null : new MeasuredHessian(evaluator, local.point, multipliers);
        SymmetricMatrix hessian = measured == null ? exactHessian(multipliers) : measured.matrix;
        if (measured != null && !measured.measure(result.options().get(Option.NOISE))) {
            refusal = UNDEFINED;
            hessian.clear();
        }
        // A log-likelihood changes by about 1 over a standard error.
        ActiveSet active = activeSet(hessian, 1);
        double least = measured == null
                ? LEAST_INFORMATION
                : Math.max(LEAST_MEASURED_INFORMATION, measured.error(active.units(), active.isHeld) / MOST_ERROR);
        if (refusal.isEmpty() && !(least < MOST_WEAK)) {
            refusal = "differences cannot measure the curvature, for noise or a kink";
        }
        ReducedHessian reduced = local.reduce(hessian, active, refusal.isEmpty() ? least : LEAST_INFORMATION);
        if (refusal.isEmpty() && !reduced.isConvex) {
            refusal = NO_MINIMUM;
        }
        Dispersion dispersion = refusal.isEmpty()
                ? dispersion(reduced, new WeakDirections(reduced, null, 0, 0), Standing.UNRELIABLE)
                : null;
        return estimate(active, dispersion, 0, Double.NaN, Scale.known(1), Scale.known(1));
    }

    private SymmetricMatrix exactHessian(double[] multipliers) {
        ExactHessian hessian = new ExactHessian(local.evaluator);
        Point point = new Point(local.evaluator.structure);
        Vectors.copy(local.point.x, point.x);
        if (local.evaluator.everything(point)) {
            hessian.evaluate(point, 1, multipliers);
        } else if (refusal.isEmpty()) {
            refusal = UNDEFINED;
        }
        return hessian.matrix();
    }

    private ActiveSet activeSet(SymmetricMatrix curvature, double scatter) {
        ActiveSet active = new ActiveSet(curvature, local.point, local.evaluator.bounds);
        active.addBounds(result.boundMultipliers(), scatter);
        active.addRows(result.multipliers(), scatter);
        local.readRowError(active);
        return active;
    }

    private Dispersion dispersion(ReducedHessian reduced, WeakDirections weak, Standing ifFlat) {
        Dispersion dispersion =
                new Dispersion(reduced, weak, ifFlat, local.rowError(), local.evaluator.callbacks.budget);
        if (!local.evaluator.structure.hasJacobian
                && !(local.rowError() * Math.max(1, dispersion.sensitivityToRows()) <= MOST_ERROR)) {
            refusal = "differences cannot measure the slopes of the constraints well enough; supply their Jacobian";
        }
        return dispersion;
    }

    private Covariance estimate(
            ActiveSet active,
            @Nullable Dispersion dispersion,
            int freedom,
            double variance,
            Scale own,
            Scale absolute) {
        Dispersion trusted = refusal.isEmpty() ? dispersion : null;
        Bounds bounds = local.evaluator.bounds;
        List<Estimate.Entry> variables = new ArrayList<>();
        for (int j = 0; j < active.isHeld.length; j++) {
            Standing standing = active.isHeld[j]
                    ? bounds.variableLower[j] < bounds.variableUpper[j] ? Standing.ON_BOUND : Standing.FIXED
                    : trusted == null ? Standing.UNRELIABLE : trusted.standing(new int[] {j}, new double[] {1});
            String name = local.evaluator.structure.problem.variableName(j);
            variables.add(new Estimate.Entry(name, local.point.x[j], standing, active.isHeld[j]));
        }
        String doubt = refusal.isEmpty() ? SINGULAR : refusal;
        return new Estimate(variables, trusted, doubt, freedom, variance, own, absolute);
    }
}
