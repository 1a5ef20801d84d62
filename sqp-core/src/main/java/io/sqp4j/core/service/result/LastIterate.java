package io.sqp4j.core.service.result;

import io.sqp4j.WarmStart;
import io.sqp4j.core.certificate.Snapshot;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.qp.Activity;
import java.util.List;
import java.util.stream.IntStream;

/** What a result keeps for a warm start. Most results are never asked for one, so it shares their arrays where it can. */
final class LastIterate {
    /** The barrier method ends this near to its active bounds, in working units, and not on them. */
    private static final double NEAR = 1e-4;

    private final double[] point;
    private final double[] multipliers;
    private final double[] boundMultipliers;
    private final byte[] workingSet;

    /** Where the rows begin in the working set, which may have hidden variables before them. */
    private final int firstRow;

    LastIterate(double[] point, double[] multipliers, double[] boundMultipliers, byte[] workingSet, int firstRow) {
        this.firstRow = firstRow;
        this.point = point;
        this.multipliers = multipliers;
        this.boundMultipliers = boundMultipliers;
        this.workingSet = workingSet;
    }

    /**
     * Returns the working set at an iterate. The last subproblem's is not enough: it also holds variables at the edge of
     * the trust region, and a start that is a solution may have needed no subproblem.
     */
    static byte[] workingSetAt(Snapshot iterate, byte[] ofSubproblem, Evaluator evaluator) {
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
