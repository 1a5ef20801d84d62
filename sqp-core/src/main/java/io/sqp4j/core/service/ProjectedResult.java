package io.sqp4j.core.service;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.termination.Snapshot;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The result of a problem's smooth form, in the problem's own terms. A hidden variable need not lie on its kink in a
 * slack row, or before the solve has converged, so the functions are computed again at the point.
 */
final class ProjectedResult implements Result {
    private final Result ofForm;
    private final int variableCount;
    private final double objective;
    private final double[] constraintValues;
    private final List<Violation> violations;
    private final double infeasibility;
    private final Duration extraTime;

    /** Projects a result. The evaluator is the form's, and the time is what it took to find and prepare the form. */
    ProjectedResult(Result ofForm, Problem problem, Evaluator evaluator, long extraNanos) {
        long began = System.nanoTime() - extraNanos;
        this.ofForm = ofForm;
        variableCount = problem.variableCount();
        double[] point = Arrays.copyOf(ofForm.point(), variableCount);
        constraintValues = Arrays.copyOf(ofForm.constraintValues(), problem.constraintCount());
        boolean hasPoint = Arrays.stream(point).allMatch(Double::isFinite);
        objective = hasPoint ? problem.objective(point) + 0.0 : Double.NaN;
        if (hasPoint) {
            problem.constraints(point, constraintValues);
        }
        Snapshot rows = ownRows(evaluator);
        infeasibility = rows.reportedInfeasibility();
        violations = Violations.at(rows, problem, options().get(Option.FEASIBILITY_TOLERANCE));
        extraTime = Duration.ofNanos(System.nanoTime() - began);
    }

    @Override
    public Status status() {
        return ofForm.status();
    }

    @Override
    public String message() {
        return ofForm instanceof SqpResult own && !violations.isEmpty()
                ? own.messageWith(violations)
                : ofForm.message();
    }

    @Override
    public double objective() {
        return objective;
    }

    @Override
    public double[] point() {
        return Arrays.copyOf(ofForm.point(), variableCount);
    }

    @Override
    public WarmStart warmStart() {
        return ofForm.warmStart()
                .rearranged(
                        IntStream.range(0, variableCount).toArray(),
                        IntStream.range(0, constraintValues.length).toArray());
    }

    @Override
    public double[] constraintValues() {
        return constraintValues.clone();
    }

    @Override
    public double[] multipliers() {
        return Arrays.copyOf(ofForm.multipliers(), constraintValues.length);
    }

    @Override
    public double[] boundMultipliers() {
        return Arrays.copyOf(ofForm.boundMultipliers(), variableCount);
    }

    @Override
    public double infeasibility() {
        return infeasibility;
    }

    @Override
    public double stationarity() {
        return ofForm.stationarity();
    }

    @Override
    public double complementarity() {
        return ofForm.complementarity();
    }

    @Override
    public List<Violation> violations() {
        return violations;
    }

    /** The functions are also computed once to start the hidden variables, and once for this result. */
    @Override
    public long count(Count count) {
        boolean isOfFunctions = count == Count.OBJECTIVE_EVALUATIONS
                || (count == Count.CONSTRAINT_EVALUATIONS && constraintValues.length > 0);
        return ofForm.count(count) + (isOfFunctions ? 2 : 0);
    }

    @Override
    public Duration time() {
        return ofForm.time().plus(extraTime);
    }

    @Override
    public Duration time(Phase phase) {
        return phase == Phase.SETUP ? ofForm.time(phase).plus(extraTime) : ofForm.time(phase);
    }

    @Override
    public Options options() {
        return ofForm.options();
    }

    @Override
    public Optional<Throwable> failure() {
        return ofForm.failure();
    }

    @Override
    public String toString() {
        return status() + ", objective " + objective + " after " + iterations() + " iterations: " + message();
    }

    /** Returns the problem's own values as those of the form, with every hidden row within its bounds. */
    private Snapshot ownRows(Evaluator evaluator) {
        Snapshot rows = new Snapshot(evaluator);
        rows.objective = objective;
        System.arraycopy(constraintValues, 0, rows.constraints, 0, constraintValues.length);
        for (int i = constraintValues.length; i < rows.constraints.length; i++) {
            rows.constraints[i] -= rows.signedExcess(i);
        }
        return rows;
    }
}
