package io.sqp4j.core.realtime;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.spi.support.StageLayout;
import io.sqp4j.spi.support.StageLayout.Penalty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The linearised bounds and path constraints, as one inequality v = aᵀz + offset ≤ 0 for each finite bound, in the order
 * of their nodes. Each is a penalty in the subproblem, which therefore always has a solution.
 *
 * <p>The multiplier y pays for a violation v = y / stiffness + t, where t ≥ 0 costs linear × t + quadratic × t² / 2. A
 * bound of a control, or of a free state at node 0, has no t. Any other hard inequality has a linear weight far above an ordinary multiplier, so it gives
 * way only where it cannot hold.
 */
final class Inequalities {
    /**
     * Stiffness times compliance. A constraint that can hold gives way by about the reciprocal, relative to the distance
     * that it holds the plan back, and the Riccati recursion loses about as many digits as this has.
     */
    private static final double STIFFNESS = 1e7;

    /** Against a dear soft constraint, a hard one is stiff enough to give way by this fraction, while digits remain. */
    private static final double MOST_GIVE = 1e-4;

    private static final double MOST_STIFFNESS = 1e11;

    /** A control's bound must win against any other constraint. It lies on the diagonal, where it costs no digits. */
    private static final double CONTROL_STIFFNESS = 1e12;

    /** The error in v, relative to its terms. */
    private static final double ROUNDING = 1e-14;

    /** A correction is itself off by a higher order, so it aims this much further, to need no second one. */
    private static final double OVERSHOOT = 0.25;

    /** One side of a variable's bounds, or of a path constraint. The index counts within the node. */
    private record Side(int node, boolean isPath, int index, int sign) {}

    final int count;
    final int[] nodeStart;
    final int[] node;

    /** The same inequality at the next and the previous node, or -1. */
    final int[] next;

    final int[] previous;

    /** The entries of a, with columns that count within the node. */
    final int[] entryStart;

    final int[] columns;
    final double[] entries;
    final double[] offset;

    final boolean[] isControlBound;
    final boolean[] isHard;
    final double[] linear;
    final double[] quadratic;
    final double[] stiffness;

    /** How far a unit multiplier would move v if no other inequality held. It gives the inequality its scale. */
    final double[] compliance;

    final double[] bound;

    private final Functions functions;
    private final int size;

    /** The variable or the row that each bounds, and -1 for a lower bound or 1 for an upper. */
    private final int[] subject;

    private final int[] sign;
    private final boolean[] isPath;

    private final int finiteBoundCount;

    /** About what it costs to mend the worst violation of a hard inequality by the plan, or to overrule a soft one. */
    private double violationCost;

    Inequalities(Functions functions) {
        this.functions = functions;
        StageLayout layout = functions.layout;
        size = layout.states() + layout.controls();
        List<Side> sides = finiteSides(functions);
        count = sides.size();
        finiteBoundCount = functions.finiteBoundCount();
        nodeStart = new int[layout.horizon() + 2];
        node = sides.stream().mapToInt(Side::node).toArray();
        sign = sides.stream().mapToInt(Side::sign).toArray();
        subject = sides.stream().mapToInt(side -> subjectOf(side, layout)).toArray();
        isPath = new boolean[count];
        isControlBound = new boolean[count];
        isHard = new boolean[count];
        linear = new double[count];
        quadratic = new double[count];
        entryStart = new int[count + 1];
        for (int t = 0; t < count; t++) {
            Side side = sides.get(t);
            Penalty penalty = side.isPath() ? layout.node(node[t]).paths().get(side.index()) : Penalty.HARD;
            isPath[t] = side.isPath();
            isControlBound[t] = !side.isPath() && side.index() >= layout.firstDecided(side.node());
            isHard[t] = penalty.isHard();
            linear[t] = penalty.linear();
            quadratic[t] = 2 * penalty.quadratic();
            int length = isPath[t] ? functions.rowStart[subject[t] + 1] - functions.rowStart[subject[t]] : 1;
            entryStart[t + 1] = entryStart[t] + length;
            nodeStart[node[t] + 1]++;
        }
        Vectors.accumulate(nodeStart);
        columns = new int[entryStart[count]];
        entries = new double[columns.length];
        for (int t = 0; t < count; t++) {
            for (int e = entryStart[t]; e < entryStart[t + 1]; e++) {
                columns[e] = isPath[t]
                        ? functions.columns[jacobianEntry(t, e)]
                        : sides.get(t).index();
                entries[e] = sign[t];
            }
        }
        next = neighbours(sides, 1, layout);
        previous = neighbours(sides, -1, layout);
        offset = new double[count];
        stiffness = new double[count];
        compliance = new double[count];
        bound = new double[count];
        Arrays.setAll(bound, this::boundOf);
    }

    /** Reads new bounds, and returns false unless they are finite in just the places where they were at first. */
    boolean readBounds() {
        for (int t = 0; t < count; t++) {
            bound[t] = boundOf(t);
            if (!Double.isFinite(bound[t])) {
                return false;
            }
        }
        return functions.finiteBoundCount() == finiteBoundCount;
    }

    /** Linearises at a plan, with the functions' latest derivatives, and takes the scale from the variables' compliance. */
    void update(double[] plan, double[] variableCompliance, double costMagnitude) {
        violationCost = 0;
        double hardStiffness = STIFFNESS;
        for (int t = 0; t < count; t++) {
            double sum = 0;
            for (int e = entryStart[t]; e < entryStart[t + 1]; e++) {
                if (isPath[t]) {
                    entries[e] = sign[t] * functions.jacobian[jacobianEntry(t, e)];
                }
                sum += entries[e] * entries[e] * variableCompliance[columns[e]];
            }
            offset[t] = valueAt(t, plan);
            // No control reaches an inequality without compliance, so any scale serves it.
            compliance[t] =
                    sum > Double.MIN_NORMAL * CONTROL_STIFFNESS ? sum : (1 + bound[t] * bound[t]) / costMagnitude;
            stiffness[t] = (isControlBound[t] ? CONTROL_STIFFNESS : STIFFNESS) / compliance[t];
            if (offset[t] > 0 && isHard[t]) {
                violationCost = Math.max(violationCost, offset[t] * offset[t] / compliance[t]);
            } else if (!isHard[t] && sum > 0) {
                double distance = Math.max(offset[t], Math.sqrt(costMagnitude * compliance[t]));
                double multiplier = linear[t] + quadratic[t] * distance;
                violationCost = Math.max(violationCost, multiplier * multiplier * compliance[t]);
                if (offset[t] > 0) {
                    hardStiffness = Math.max(hardStiffness, multiplier * compliance[t] / (MOST_GIVE * distance));
                }
            }
        }
        for (int t = 0; hardStiffness > STIFFNESS && t < count; t++) {
            if (isHard[t] && !isControlBound[t]) {
                stiffness[t] = Math.min(hardStiffness, MOST_STIFFNESS) / compliance[t];
            }
        }
    }

    /** Sets the linear weight of each hard inequality to a multiple of the multiplier that would double the cost. */
    void weighHard(double multiple, double costMagnitude) {
        for (int t = 0; t < count; t++) {
            if (isHard[t] && !isControlBound[t]) {
                linear[t] = multiple * Math.sqrt(Math.max(costMagnitude, violationCost) / compliance[t]);
            }
        }
    }

    /** Returns an inequality's own v, not its linearisation's, at the plan where the functions were last evaluated. */
    double valueAt(int t, double[] plan) {
        return sign[t] * ((isPath[t] ? functions.rows[subject[t]] : plan[subject[t]]) - bound[t]);
    }

    /** Returns whether a hard inequality is violated beyond the tolerance where the functions were last evaluated. */
    boolean isBroken(int t, double[] plan) {
        double excess = valueAt(t, plan) - functions.layout.tolerance();
        for (int e = entryStart[t]; excess > 0 && e < entryStart[t + 1]; e++) {
            excess -= ROUNDING * Math.abs(entries[e] * plan[functions.layout.firstVariable(node[t]) + columns[e]]);
        }
        return isHard[t] && excess > 0;
    }

    /**
     * Shifts an inequality by what its curvature and its penalty's give have added to its linearised value. The other side
     * of the same row moves with it.
     */
    void shift(int t, double[] plan, double linearized) {
        int other = t - sign[t];
        boolean isPair = other >= 0 && other < count && subject[other] == subject[t] && isPath[other] == isPath[t];
        double value = valueAt(t, plan);
        boolean isEquality = isPair && bound[other] == bound[t];
        double curved = isEquality ? 0 : value - Vectors.clamp(linearized, 0, value);
        double error = value - Math.min(0, linearized) + OVERSHOOT * curved;
        offset[t] += error;
        if (isPair) {
            offset[other] -= error;
        }
    }

    /** Writes each v at a step. */
    void evaluate(double[] step, double[] values) {
        for (int t = 0; t < count; t++) {
            int first = node[t] * size;
            double sum = offset[t];
            for (int e = entryStart[t]; e < entryStart[t + 1]; e++) {
                sum += entries[e] * step[first + columns[e]];
            }
            values[t] = sum;
        }
    }

    private int jacobianEntry(int t, int entry) {
        return functions.rowStart[subject[t]] + entry - entryStart[t];
    }

    private double boundOf(int t) {
        return boundOf(functions, isPath[t], subject[t], sign[t]);
    }

    private static double boundOf(Functions functions, boolean isPath, int subject, int sign) {
        if (isPath) {
            return sign < 0 ? functions.rowLower[subject] : functions.rowUpper[subject];
        }
        return sign < 0 ? functions.variableLower[subject] : functions.variableUpper[subject];
    }

    private static int subjectOf(Side side, StageLayout layout) {
        return side.index() + (side.isPath() ? layout.firstPath(side.node()) : layout.firstVariable(side.node()));
    }

    private static List<Side> finiteSides(Functions functions) {
        StageLayout layout = functions.layout;
        List<Side> sides = new ArrayList<>();
        for (int k = 0; k <= layout.horizon(); k++) {
            int variables = layout.states() + (k < layout.horizon() ? layout.controls() : 0);
            for (int place = 0; place < variables + layout.node(k).paths().size(); place++) {
                for (int sign = -1; sign <= 1; sign += 2) {
                    boolean isPath = place >= variables;
                    Side side = new Side(k, isPath, isPath ? place - variables : place, sign);
                    if (Double.isFinite(boundOf(functions, isPath, subjectOf(side, layout), sign))) {
                        sides.add(side);
                    }
                }
            }
        }
        return sides;
    }

    private static int[] neighbours(List<Side> sides, int direction, StageLayout layout) {
        Map<Side, Integer> indices = new HashMap<>();
        sides.forEach(side -> indices.put(side, indices.size()));
        return sides.stream()
                .mapToInt(side -> {
                    int other = side.node() + direction;
                    boolean meetsEnd = Math.max(other, side.node()) == layout.horizon();
                    return meetsEnd && side.isPath() && side.index() >= layout.sharedPaths()
                            ? -1
                            : indices.getOrDefault(new Side(other, side.isPath(), side.index(), side.sign()), -1);
                })
                .toArray();
    }
}
