package io.sqp4j.core.service.result;

import io.sqp4j.Option;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Sparsity;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.ViolationMeasure;
import io.sqp4j.spi.support.AmendedResult;
import io.sqp4j.spi.support.LeastViolation;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

/** A solve's result, with the verdict and the point of a least violation that another solve has found. */
public final class InfeasibleResult extends AmendedResult {
    private final String reason;
    private final double[] point;
    private final double[] values;
    private final double objective;
    private final double infeasibility;
    private final List<Violation> violations;
    private final Result evidence;
    private final Duration afterwards;

    /**
     * Evaluates the user's problem at the point.
     *
     * @param evidence the solve that found it, whose work is counted too
     * @param afterwards the time that has passed since the first result was made
     */
    public InfeasibleResult(Result first, Problem problem, LeastViolation least, Result evidence, Duration afterwards) {
        super(first);
        this.evidence = evidence;
        this.afterwards = afterwards;
        reason = least.reason();
        point = least.point();
        objective = problem.objective(point);
        values = new double[problem.constraintCount()];
        problem.constraints(point, values);
        double[] lower = new double[values.length];
        double[] upper = new double[values.length];
        problem.constraintBounds(lower, upper);
        double tolerance = first.options().get(Option.FEASIBILITY_TOLERANCE);
        double[] excess = new double[values.length];
        double[] terms = termsAt(problem, point);
        double largest = 0;
        for (int i = 0; i < values.length; i++) {
            double bound = Vectors.clamp(values[i], lower[i], upper[i]);
            double miss = Math.abs(values[i] - bound);
            boolean holds = miss <= tolerance + ViolationMeasure.inherentError(terms[i] + Math.abs(values[i]));
            excess[i] = holds ? 0 : values[i] - bound;
            largest = Math.max(largest, miss / Math.max(1, Math.abs(bound)));
        }
        infeasibility = largest;
        violations = Violations.beyond(tolerance, excess, problem);
    }

    /** Returns Σⱼ |Jᵢⱼ xⱼ| for each row of a model, less any term that is undefined. */
    private static double[] termsAt(Problem model, double[] x) {
        Sparsity pattern = Objects.requireNonNull(model.jacobianPattern());
        double[] slopes = new double[pattern.size()];
        model.jacobian(x, slopes);
        double[] terms = new double[model.constraintCount()];
        for (int k = 0; k < slopes.length; k++) {
            double term = Math.abs(slopes[k] * x[pattern.column(k)]);
            terms[pattern.row(k)] += Double.isFinite(term) ? term : 0;
        }
        return terms;
    }

    @Override
    public Status status() {
        return Status.INFEASIBLE;
    }

    @Override
    public String message() {
        return reason + " " + Violations.describe(violations);
    }

    @Override
    public double objective() {
        return objective;
    }

    @Override
    public double[] point() {
        return point.clone();
    }

    @Override
    public WarmStart warmStart() {
        return WarmStart.of(point, multipliers(), boundMultipliers());
    }

    @Override
    public double[] constraintValues() {
        return values.clone();
    }

    @Override
    public double[] multipliers() {
        return new double[values.length];
    }

    @Override
    public double[] boundMultipliers() {
        return new double[point.length];
    }

    @Override
    public double infeasibility() {
        return infeasibility;
    }

    @Override
    public double stationarity() {
        return Double.NaN;
    }

    @Override
    public double complementarity() {
        return Double.NaN;
    }

    @Override
    public List<Violation> violations() {
        return violations;
    }

    /** The other solve has an objective of its own, so of the user's there is just one more value. */
    @Override
    public long count(Count count) {
        return super.count(count)
                + switch (count) {
                    case OBJECTIVE_EVALUATIONS -> 1;
                    case GRADIENT_EVALUATIONS -> 0;
                    default -> evidence.count(count);
                };
    }

    @Override
    public Duration time() {
        return super.time().plus(afterwards);
    }

    @Override
    public Duration time(Phase phase) {
        return phase == Phase.OTHER ? super.time(phase).plus(afterwards) : super.time(phase);
    }
}
