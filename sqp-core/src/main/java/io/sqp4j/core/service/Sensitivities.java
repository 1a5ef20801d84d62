package io.sqp4j.core.service;

import io.sqp4j.Option;
import io.sqp4j.Sensitivity;
import io.sqp4j.Sparsity;
import io.sqp4j.Status;
import io.sqp4j.core.assembly.Assembly;
import io.sqp4j.core.certificate.Snapshot;
import io.sqp4j.core.form.Form;
import io.sqp4j.core.hessian.DifferenceHessian;
import io.sqp4j.core.hessian.ExactHessian;
import io.sqp4j.core.hessian.HessianModel;
import io.sqp4j.core.kkt.KktStorage;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.problem.EntryLayout;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.core.service.sensitivity.SensitivityAnalysis;
import io.sqp4j.core.service.sensitivity.SolutionPoint;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Gives a {@link SensitivityAnalysis} the last solution and the best Hessian that the problem allows. */
final class Sensitivities implements AutoCloseable {
    /** A Hessian with no pattern takes a gradient for each variable, and about 100 MB with its factors at this size. */
    private static final int MOST_DENSE_VARIABLES = 2000;

    private final Assembly parts;
    private final Form form;
    private final SensitivityAnalysis analysis;

    /** The factors for another Hessian than the solve's, whose pattern differs. */
    private final @Nullable KktStorage ownStorage;

    /** The solution that the analysis has factored at, if any. */
    private @Nullable SolutionPoint solution;

    Sensitivities(Assembly parts, Form form, Backends backends) {
        this.form = form;
        Budget budget = parts.evaluator.callbacks.budget;
        Statistics statistics = parts.evaluator.callbacks.statistics;
        this.parts = parts;
        HessianModel better = betterHessian(parts);
        if (better == null) {
            ownStorage = null;
            analysis = new SensitivityAnalysis(parts.evaluator, parts.subproblems.hessian, parts.subproblems.system);
        } else {
            ownStorage = new KktStorage(parts.options, backends, budget, statistics);
            KktSystem system =
                    new KktSystem(better.matrix(), parts.iterate.current().jacobian, ownStorage, statistics, budget);
            analysis = new SensitivityAnalysis(parts.evaluator, better, system);
        }
    }

    /** A shifted or BFGS matrix gives good steps but wrong derivatives. Returns null if the solve's is the best. */
    private static @Nullable HessianModel betterHessian(Assembly parts) {
        Structure structure = parts.evaluator.structure;
        if (structure.hasHessian) {
            boolean isOwn =
                    parts.subproblems.hessian.isExact() && parts.subproblems.hessian.kind() == Option.Hessian.EXACT;
            return isOwn ? null : new ExactHessian(parts.evaluator);
        }
        Sparsity pattern = structure.problem.hessianPattern();
        if (parts.subproblems.hessian.isExact()
                || (pattern == null && structure.variableCount > MOST_DENSE_VARIABLES)) {
            return null;
        }
        return new DifferenceHessian(
                parts.evaluator,
                EntryLayout.ofHessian(pattern, structure.variableCount).newMatrix());
    }

    void forgetSolution() {
        solution = null;
    }

    Sensitivity by(int parameter) {
        int parameters = form.parameterCount();
        if (parameter < 0 || parameter >= parameters) {
            throw new IllegalArgumentException(
                    "there is no parameter with index " + parameter + ": the problem has " + parameters);
        }
        // The solve is over, so its time and evaluations no longer count.
        parts.evaluator.callbacks.statistics.start(System.nanoTime());
        parts.evaluator.callbacks.budget.start(System.nanoTime(), Double.POSITIVE_INFINITY);
        try {
            analysis.checkUnchanged(parts.iterate.current());
            solution = solution == null ? analysis.factorAt(lastSolution(), form) : solution;
            return analysis.by(parameter, solution, form);
        } catch (SolveAborted aborted) {
            throw aborted.status() == Status.CANCELLED
                    ? new CancellationException(aborted.getMessage())
                    : new IllegalStateException(aborted.getMessage());
        }
    }

    private SolutionPoint lastSolution() {
        Snapshot best = parts.search.end();
        Scaling scaling = parts.evaluator.scaling;
        double[] multipliers = best.multipliers.clone();
        scaling.scaleMultipliers(multipliers);
        double[] boundMultipliers = best.boundMultipliers.clone();
        scaling.scaleGradient(boundMultipliers);
        double residual = Math.max(parts.judge.firstOrder.residuals().error(), best.infeasibility());
        double[] rowValues = parts.iterate.current().constraints.clone();
        if (form.lifting() != null) {
            double[] own = form.rowsAt(best.x);
            for (int i = 0; i < own.length; i++) {
                rowValues[i] = own[i] / scaling.rows[i];
            }
        }
        return new SolutionPoint(parts.iterate.current(), rowValues, multipliers, boundMultipliers, residual);
    }

    @Override
    public void close() {
        if (ownStorage != null) {
            ownStorage.close();
        }
    }
}
