package io.sqp4j.core.service;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.core.driver.PathRunner;
import io.sqp4j.core.driver.SolverContext;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.termination.Ending;
import io.sqp4j.core.termination.Snapshot;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** A solve's result, in the problem's own sense and units. It keeps no reference to the problem or the workspace. */
@SuppressWarnings("EnumOrdinal") // The arrays come from Statistics, which indexes them so.
final class SqpResult implements Result {
    private final Ending ending;
    private final double objective;
    private final double[] point;
    private final double[] constraintValues;
    private final double[] multipliers;
    private final double[] boundMultipliers;
    private final LastIterate lastIterate;
    private final double infeasibility;
    private final double stationarity;
    private final double complementarity;
    private final List<Violation> violations;
    private final Options options;
    private final long[] counts;
    private final long[] nanos;

    SqpResult(Ending ending, SolverContext context, PathRunner paths) {
        Snapshot best = context.best;
        Evaluator evaluator = context.evaluator;
        double sign = evaluator.structure.sign;
        this.ending = new Ending(ending.status(), ending.reason().concat(context.storage.remarks()));
        objective = sign * best.objective + 0.0;
        point = best.x.clone();
        constraintValues = best.constraints.clone();
        multipliers = signed(sign, best.multipliers);
        boundMultipliers = signed(sign, best.boundMultipliers);
        Snapshot last = paths.lastIterate();
        boolean lastIsBest = last.equals(best);
        lastIterate = new LastIterate(
                lastIsBest ? point : last.x.clone(),
                lastIsBest ? multipliers : signed(sign, last.multipliers),
                lastIsBest ? boundMultipliers : signed(sign, last.boundMultipliers),
                LastIterate.workingSetAt(last, paths.workingSet(), evaluator));
        infeasibility = best.reportedInfeasibility();
        stationarity = best.stationarity;
        complementarity = best.complementarity;
        double tolerance = context.options.get(Option.FEASIBILITY_TOLERANCE);
        violations = Violations.at(best, evaluator.structure.problem, tolerance);
        options = context.storage.withChoices(context.chosenOptions());
        counts = context.statistics.counts();
        nanos = context.statistics.nanos();
    }

    private static double[] signed(double sign, double[] values) {
        double[] result = new double[values.length];
        for (int i = 0; i < values.length; i++) {
            // Adding zero turns -0.0 into 0.0.
            result[i] = sign * values[i] + 0.0;
        }
        return result;
    }

    @Override
    public Status status() {
        return ending.status();
    }

    @Override
    public String message() {
        return messageWith(violations);
    }

    String messageWith(List<Violation> atFault) {
        return status() == Status.INFEASIBLE ? ending.reason() + " " + RowViolation.describe(atFault) : ending.reason();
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
        return lastIterate.toWarmStart();
    }

    @Override
    public double[] constraintValues() {
        return constraintValues.clone();
    }

    @Override
    public double[] multipliers() {
        return multipliers.clone();
    }

    @Override
    public double[] boundMultipliers() {
        return boundMultipliers.clone();
    }

    @Override
    public double infeasibility() {
        return infeasibility;
    }

    @Override
    public double stationarity() {
        return stationarity;
    }

    @Override
    public double complementarity() {
        return complementarity;
    }

    @Override
    public List<Violation> violations() {
        return violations;
    }

    @Override
    public long count(Count count) {
        return counts[count.ordinal()];
    }

    @Override
    public Duration time() {
        long total = 0;
        for (long phase : nanos) {
            total += phase;
        }
        return Duration.ofNanos(total);
    }

    @Override
    public Duration time(Phase phase) {
        return Duration.ofNanos(nanos[phase.ordinal()]);
    }

    @Override
    public Options options() {
        return options;
    }

    @Override
    public Optional<Throwable> failure() {
        return Optional.empty();
    }

    @Override
    public String toString() {
        return status() + ", objective " + objective + " after " + iterations() + " iterations: " + message();
    }
}
