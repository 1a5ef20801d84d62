package io.sqp4j.core.service.result;

import io.sqp4j.Result.Violation;
import io.sqp4j.WarmStart;
import io.sqp4j.core.certificate.Snapshot;
import io.sqp4j.core.form.Form;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.qp.Activity;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A result's point and what is known there, in the user's sense and units, without hidden variables or rows. */
public final class Answer {
    private static final double[] UNKNOWN = {};

    /** The barrier method ends this near to its active bounds, in working units, and not on them. */
    private static final double NEAR = 1e-4;

    final int variables;
    final int constraints;
    final double objective;

    /** Each is empty if nothing is known of it, since a solve may have ended for lack of memory. */
    final double[] point;

    final double[] constraintValues;
    final double[] multipliers;
    final double[] boundMultipliers;
    final double infeasibility;
    final double stationarity;
    final double complementarity;
    final List<Violation> violations;

    /** What a solution's message must add about bounds that counted as none. */
    final String ignoredBound;

    private final @Nullable LastIterate last;
    private final @Nullable WarmStart start;

    /**
     * What is kept for a warm start. Most results are never asked for one, so it shares their arrays where it can.
     *
     * @param firstRow where the rows begin in the working set, which may have hidden variables before them
     */
    @SuppressWarnings("ArrayRecordComponent") // Iterates are never compared.
    private record LastIterate(
            double[] point, double[] multipliers, double[] boundMultipliers, byte[] workingSet, int firstRow) {
        WarmStart toWarmStart() {
            return WarmStart.of(point, multipliers, boundMultipliers)
                    .withWorkingSet(activities(0, point.length), activities(firstRow, firstRow + multipliers.length));
        }

        private List<WarmStart.Activity> activities(int from, int to) {
            return IntStream.range(from, to)
                    .mapToObj(k -> switch (workingSet[k]) {
                        case Activity.LOWER, Activity.BELOW -> WarmStart.Activity.AT_LOWER;
                        case Activity.UPPER, Activity.ABOVE -> WarmStart.Activity.AT_UPPER;
                        default -> WarmStart.Activity.INACTIVE;
                    })
                    .toList();
        }
    }

    /**
     * Reads the end of a solve.
     *
     * @param last the last iterate, or the end itself
     * @param workingSet that of the last subproblem
     * @param lastingNames the rows' names if they may be read later, and otherwise null
     */
    @SuppressWarnings("ReferenceEquality") // Only the same storage is sure to hold the same values.
    public Answer(
            Form form,
            Snapshot end,
            Snapshot last,
            byte[] workingSet,
            Evaluator evaluator,
            @Nullable IntFunction<String> lastingNames) {
        double sign = evaluator.structure.sign;
        Snapshot own = form.project(end, evaluator);
        variables = form.variables;
        constraints = form.constraints;
        objective = sign * own.objective + 0.0;
        point = Arrays.copyOf(own.x, variables);
        constraintValues = Arrays.copyOf(own.constraints, constraints);
        multipliers = signed(sign, own.multipliers, constraints);
        boundMultipliers = signed(sign, own.boundMultipliers, variables);
        infeasibility = own.reportedInfeasibility();
        stationarity = own.stationarity;
        complementarity = own.complementarity;
        violations = Violations.at(own, form.user, lastingNames, evaluator.tolerances.requestedFeasibility);
        ignoredBound = IgnoredBounds.describe(form.problem, point, constraintValues);
        this.last = new LastIterate(
                last == end ? point : form.apply(last.x),
                last == end ? multipliers : signed(sign, last.multipliers, constraints),
                last == end ? boundMultipliers : signed(sign, last.boundMultipliers, variables),
                form.project(workingSetAt(last, workingSet, evaluator)),
                last.x.length);
        start = null;
    }

    /** Creates the answer of a solve that threw, never began, or had no room for one. Only its start may be known. */
    Answer(int variables, int constraints, @Nullable WarmStart start) {
        this.variables = variables;
        this.constraints = constraints;
        this.start = start;
        objective = Double.NaN;
        point = start == null ? UNKNOWN : start.point();
        constraintValues = UNKNOWN;
        multipliers = UNKNOWN;
        boundMultipliers = UNKNOWN;
        infeasibility = Double.NaN;
        stationarity = Double.NaN;
        complementarity = Double.NaN;
        violations = List.of();
        ignoredBound = "";
        last = null;
    }

    WarmStart warmStart() {
        if (last != null) {
            return last.toWarmStart();
        }
        return start != null
                ? start
                : WarmStart.of(copy(point, variables), copy(multipliers, constraints), copy(point, variables));
    }

    /** Returns a copy of one of the arrays, which is all NaN if that is unknown. */
    static double[] copy(double[] values, int length) {
        double[] copy = Arrays.copyOf(values, length);
        Arrays.fill(copy, values.length, length, Double.NaN);
        return copy;
    }

    private static double[] signed(double sign, double[] values, int length) {
        double[] result = new double[length];
        for (int i = 0; i < length; i++) {
            // Adding zero turns -0.0 into 0.0.
            result[i] = sign * values[i] + 0.0;
        }
        return result;
    }

    /**
     * Returns the working set at an iterate. The last subproblem's is not enough: it also holds variables at the edge of
     * the trust region, and a start that is a solution may have needed no subproblem.
     */
    private static byte[] workingSetAt(Snapshot iterate, byte[] ofSubproblem, Evaluator evaluator) {
        byte[] workingSet = ofSubproblem.clone();
        int variables = iterate.x.length;
        for (int j = 0; j < variables; j++) {
            double x = iterate.x[j] / evaluator.scaling.variables[j];
            double aboveLower = x - evaluator.bounds.variableLower[j];
            double belowUpper = evaluator.bounds.variableUpper[j] - x;
            double distance = Math.min(aboveLower, belowUpper);
            boolean isHeld = workingSet[j] == Activity.FREE
                    ? distance == 0 && iterate.boundMultipliers[j] != 0
                    : distance <= NEAR * Math.max(1, Math.abs(x));
            workingSet[j] = !isHeld ? Activity.FREE : aboveLower <= belowUpper ? Activity.LOWER : Activity.UPPER;
        }
        for (int i = 0; i < iterate.multipliers.length; i++) {
            double multiplier = iterate.multipliers[i];
            double bound = multiplier > 0 ? evaluator.bounds.rowLower[i] : evaluator.bounds.rowUpper[i];
            double slack = Math.abs(iterate.constraints[i] / evaluator.scaling.rows[i] - bound);
            if (workingSet[variables + i] == Activity.FREE
                    && multiplier != 0
                    && slack <= evaluator.tolerances.feasibility()) {
                workingSet[variables + i] = Activity.of(multiplier);
            }
        }
        return workingSet;
    }
}
