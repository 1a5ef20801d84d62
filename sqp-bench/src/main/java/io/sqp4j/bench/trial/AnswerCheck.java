package io.sqp4j.bench.trial;

import io.sqp4j.Certificate;
import io.sqp4j.Certificate.Objection;
import io.sqp4j.Certificate.Objection.Kind;
import io.sqp4j.Problem;
import io.sqp4j.bench.results.Measurement;
import io.sqp4j.spi.support.ModelAccess;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Judges a point and its constraint multipliers by the problem's own functions, and by nothing a solver reports. */
final class AnswerCheck {
    /** Ten times the solver's default, so that round-off in the recomputation decides nothing. */
    private static final double MOST_VIOLATION = 1e-6;

    /** Likewise. */
    private static final double MOST_RESIDUAL = 1e-5;

    /** A feasible point this near a known optimum passes whatever its multipliers, which not every solver refines. */
    private static final double MOST_OBJECTIVE_GAP = 1e-6;

    private final Problem problem;
    private final Limits variables;
    private final Limits rows;
    private final double knownObjective;

    /** Whether there are decisions or kinks, of which the first-order conditions know nothing. */
    private final boolean needsCertificate;

    /** {@code knownObjective} is NaN if no optimum is known. */
    AnswerCheck(Problem problem, double knownObjective) {
        this.problem = problem;
        this.knownObjective = knownObjective;
        variables = Limits.ofVariables(problem);
        rows = Limits.ofConstraints(problem);
        needsCertificate = !problem.decisions().isEmpty()
                || problem.capability(ModelAccess.class)
                        .map(ModelAccess::hasKinks)
                        .orElse(false);
    }

    record Verdict(boolean passed, double objective, double violation, double optimality) {
        boolean feasible() {
            return violation <= MOST_VIOLATION;
        }

        String fault() {
            return String.format(
                    Locale.ROOT, "the violation is %.1e and the optimality residual %.1e", violation, optimality);
        }

        Measurement.Answer answer(
                @Nullable Long iterations, @Nullable Long evaluations, @Nullable Long factorizations) {
            return new Measurement.Answer(
                    finite(objective), finite(violation), finite(optimality), iterations, evaluations, factorizations);
        }

        private static @Nullable Double finite(double value) {
            return Double.isFinite(value) ? value : null;
        }
    }

    Verdict of(double[] x, double[] multipliers) {
        double objective = problem.objective(x);
        double[] values = new double[problem.constraintCount()];
        if (values.length > 0) {
            problem.constraints(x, values);
        }
        double violation = Math.max(variables.violation(x), rows.violation(values));
        double optimality;
        boolean isStationary;
        if (needsCertificate && Double.isFinite(objective) && Arrays.stream(x).allMatch(Double::isFinite)) {
            double[] evidence = Arrays.stream(multipliers)
                    .map(y -> Double.isFinite(y) ? y : 0)
                    .toArray();
            Certificate certificate = Certificate.of(problem, x, evidence);
            for (Objection objection : certificate.objections()) {
                boolean isMiss = objection.kind() == Kind.BOUND || objection.kind() == Kind.VIOLATION;
                violation =
                        isMiss && !certificate.passed() ? Math.max(violation, Math.abs(objection.amount())) : violation;
            }
            optimality = certificate.gap() / Math.max(1, Math.abs(objective));
            isStationary = certificate.passed();
        } else {
            optimality = optimality(x, values, multipliers);
            isStationary = optimality <= MOST_RESIDUAL;
        }
        boolean atKnownOptimum =
                Math.abs(objective - knownObjective) <= MOST_OBJECTIVE_GAP * Math.max(1, Math.abs(knownObjective));
        boolean passed = Double.isFinite(objective) && violation <= MOST_VIOLATION && (isStationary || atKnownOptimum);
        return new Verdict(passed, objective, violation, optimality);
    }

    /** Takes z = ∇f - Jᵀy as the bound multipliers, so that stationarity becomes their complementarity. */
    private double optimality(double[] x, double[] values, double[] multipliers) {
        double[] residual = new double[x.length];
        problem.gradient(x, residual);
        double scale = 1;
        for (double entry : residual) {
            scale = Math.max(scale, Math.abs(entry));
        }
        var jacobian = new Jacobian(problem);
        jacobian.evaluate(x);
        for (int k = 0; k < jacobian.values.length; k++) {
            residual[jacobian.column(k)] -= multipliers[jacobian.row(k)] * jacobian.values[k];
        }
        double sense = problem.sense() == Problem.Sense.MINIMIZE ? 1 : -1;
        return Math.max(variables.complementarity(x, residual, sense), rows.complementarity(values, multipliers, sense))
                / scale;
    }
}
