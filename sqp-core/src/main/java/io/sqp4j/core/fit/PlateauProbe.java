package io.sqp4j.core.fit;

import static io.sqp4j.core.hessian.NormalMatrix.NEAR;

import io.sqp4j.core.certificate.Snapshot;
import io.sqp4j.core.hessian.NormalMatrix;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Tells a minimum of a fit from a plateau, where a variable has run to values at which the model no longer depends on it.
 * Slope and curvature vanish there, so every local test passes. Along each flat direction this one looks further: around
 * a minimum the sum rises on both sides, along a redundancy it never changes, and on a plateau it is level on one side.
 *
 * <p>A direction is flat if the variables can move along it by their own sizes with next to no effect on the residuals.
 */
public final class PlateauProbe {
    /** With residuals below 1e-10 of a variable's effect the fit is exact, and no point is better. */
    private static final double EXACT = 1e-20;

    /** A change of the sum counts from this fraction of it, which is far above round-off. */
    private static final double MEASURABLE = 1e-9;

    /** Probes reach from half a size to some thousands, as the size of a variable near zero is a guess. */
    private static final double FIRST_LENGTH = 0.5;

    private static final double LENGTH_FACTOR = 8;
    private static final int LENGTHS = 5;

    /** Each spans two lengths and costs a Jacobian, so these reach as far as the probes do. */
    private static final int SHRINKINGS = 2;

    /** A straight probe climbs out of a curved valley by the fourth power of its length, which here is 1e-10. */
    private static final double SHORT_LENGTH = 3e-3;

    /** A variable has run away if it has grown by this factor. */
    public static final double RUNAWAY = 100;

    /** A variable takes part in a direction if it moves by this fraction of itself. */
    private static final double PART = 0.1;

    /** The number of the length at which a side ends if it never rises. */
    private static final int LEVEL = Integer.MAX_VALUE;

    /** The same for a side that a bound, a constraint or the domain cuts off before it has shown anything. */
    private static final int CLOSED = -1;

    /** Flat is a change of the residuals by less than a thousandth of their length. */
    private static final double FLAT = 1e-6;

    /** Each direction costs evaluations, and one plateau is enough for a verdict. */
    private static final int MOST_DIRECTIONS = 6;

    /** What the probes found, from best to worst. */
    public enum Terrain {
        /** A minimum, perhaps with variables that the model never tells apart. */
        MINIMUM,
        /** A minimum at which some variables have lost the effect that they had at the start. */
        DEGENERATE,
        /** As far as straight probes can tell a minimum, but variables that act as one come apart if one of them is far smaller. */
        SATURATED,
        /** Probably a valley that falls for ever, unless other starts lead to the same point. */
        VALLEY,
        /** No minimum. */
        PLATEAU
    }

    /** A direction, scaled so that the variable that leads it moves by its size and no other by more. */
    @SuppressWarnings("ArrayRecordComponent") // Directions are never compared.
    private record Direction(int leader, double[] change, boolean isAxis) {}

    private final Evaluator evaluator;
    private final Fit fit;
    private final NormalMatrix normal;
    private final Point probe;
    private final double[] x;
    private final double[] start;
    private final double[] sizes;
    private final boolean[] isFree;
    private final double[] nextStart;

    /** The sum of squares that flatness is relative to, where the normal matrix stands: at the end, or with 0, at the start. */
    private double flatSum;

    private double objective;
    private double measurable;
    private double lowest;
    private boolean hasActiveSide;
    private int culprit;

    public PlateauProbe(Evaluator evaluator, Fit fit) {
        this.evaluator = evaluator;
        this.fit = fit;
        normal = fit.normal(evaluator);
        probe = new Point(evaluator.structure);
        x = new double[probe.x.length];
        start = new double[x.length];
        sizes = new double[x.length];
        isFree = new boolean[x.length];
        nextStart = new double[x.length];
    }

    /** Examines the feasible end of a path, given the solve's start in the user's units, and whether J is known to have full rank. */
    public Terrain examine(Snapshot end, double[] userStart, boolean isDetermined) {
        read(end, userStart);
        normal.moveNear(x, NEAR);
        double sum = normal.sumIn(objective);
        double largestEffect = 0;
        for (int j = 0; j < x.length; j++) {
            largestEffect = Math.max(largestEffect, normal.matrix.diagonal(j) * sizes[j] * sizes[j]);
        }
        if (sum <= EXACT * largestEffect) {
            return Terrain.MINIMUM;
        }
        measurable = MEASURABLE * (sum + Math.abs(objective));
        // A variable of a large sparse fit reaches only its share of the residuals.
        flatSum = fit.isDense(evaluator) ? sum : sum / x.length;
        List<Direction> axes = flatAxes();
        // With no more residuals than variables, the Jacobian is singular at every minimum above zero.
        boolean isOverdetermined = fit.squares.residualCount() > x.length;
        List<Direction> combinations =
                isOverdetermined && !isDetermined && fit.isDense(evaluator) ? flatCombinations() : List.of();
        if (axes.isEmpty() && combinations.isEmpty()) {
            return Terrain.MINIMUM;
        }
        for (int j = 0; j < x.length; j++) {
            nextStart[j] = isFlat(j) ? start[j] : x[j];
        }
        return explore(axes, combinations, largestEffect == 0);
    }

    /** Returns the variable that leads the worst direction. */
    public int culprit() {
        return culprit;
    }

    /**
     * Writes a start that may lead off the plateau, in the user's units: the lowest probe, or else the end with its flat
     * variables back at their start. Returns false if that is all but the end itself.
     */
    public boolean suggestStart(double[] target) {
        Vectors.copy(nextStart, target);
        evaluator.scaling.unscalePoint(target);
        return IntStream.range(0, x.length).anyMatch(j -> Math.abs(nextStart[j] - x[j]) > NEAR * Math.abs(x[j]));
    }

    private void read(Snapshot end, double[] userStart) {
        Vectors.copy(end.x, x);
        Vectors.copy(userStart, start);
        evaluator.scaling.scalePoint(x);
        evaluator.scaling.scalePoint(start);
        evaluator.bounds.moveInside(start);
        objective = end.objective / evaluator.scaling.objective();
        lowest = objective;
        hasActiveSide = Vectors.maxAbs(end.multipliers) > 0;
        for (int j = 0; j < x.length; j++) {
            sizes[j] = Math.max(Math.abs(x[j]), startSize(j));
            isFree[j] = evaluator.bounds.variableLower[j] < evaluator.bounds.variableUpper[j];
            hasActiveSide |= x[j] == evaluator.bounds.variableLower[j] || x[j] == evaluator.bounds.variableUpper[j];
        }
    }

    private double startSize(int variable) {
        return start[variable] == 0 ? 1 : Math.abs(start[variable]);
    }

    private Terrain explore(List<Direction> axes, List<Direction> combinations, boolean isAllFlat) {
        flatSum = 0;
        List<Direction> dependences = combinations.isEmpty() ? List.of() : flatCombinations();
        normal.moveNear(start, 0);
        boolean hasLostRank = !combinations.isEmpty() && flatCombinations().size() < combinations.size();
        Terrain worst = Terrain.MINIMUM;
        for (Direction direction :
                Stream.concat(axes.stream(), combinations.stream()).toList()) {
            Terrain terrain = direction.isAxis() || hasLostRank
                    ? along(direction, isAllFlat || !isFlat(direction.leader()))
                    : Terrain.MINIMUM;
            if (!direction.isAxis()
                    && terrain != Terrain.PLATEAU
                    && (runaways(direction) >= (hasLostRank ? 1 : 2) || stillFalls(direction))) {
                terrain = Terrain.VALLEY;
            }
            if (terrain.compareTo(worst) > 0) {
                worst = terrain;
                culprit = direction.leader();
            }
            if (lowest < objective - measurable) {
                break;
            }
        }
        boolean isSuspect = worst.compareTo(Terrain.SATURATED) < 0 && !dependences.isEmpty();
        return isSuspect && comesApart(dependences) ? Terrain.SATURATED : worst;
    }

    /**
     * A step with one sample on its flank ties its steepness to its position, along a curve that no straight probe follows. Unlike
     * a redundancy, such a tie ends when the saturation is undone. This looks for that point, and makes it the next start.
     */
    private boolean comesApart(List<Direction> dependences) {
        int leader = dependences.get(0).leader();
        Vectors.copy(x, probe.x);
        for (int trial = 0; trial < SHRINKINGS; trial++) {
            probe.x[leader] /= LENGTH_FACTOR * LENGTH_FACTOR;
            evaluator.bounds.moveInside(probe.x);
            normal.moveNear(probe.x, 0);
            if (!isFlat(leader) && flatCombinations().size() < dependences.size()) {
                Vectors.copy(probe.x, nextStart);
                return true;
            }
        }
        return false;
    }

    /** Short probes stay on the floor of a curved valley, and show a slope that was too gentle for the stopping test. */
    private boolean stillFalls(Direction direction) {
        return changeAt(direction, SHORT_LENGTH) < -measurable || changeAt(direction, -SHORT_LENGTH) < -measurable;
    }

    /**
     * Straight probes cannot follow a curved valley to infinity. Its sign is a flat direction that takes variables
     * further out which have run far already. This returns how many it takes out together.
     */
    private int runaways(Direction direction) {
        int outwards = 0;
        int inwards = 0;
        for (int j = 0; j < x.length; j++) {
            double growth = Math.abs(x[j]) > RUNAWAY * startSize(j) ? direction.change()[j] / x[j] : 0;
            outwards += growth > PART ? 1 : 0;
            inwards += growth < -PART ? 1 : 0;
        }
        return Math.max(outwards, inwards);
    }

    private Terrain along(Direction direction, boolean hadEffect) {
        int up = firstRise(direction, 1);
        int down = firstRise(direction, -1);
        if (lowest < objective - measurable) {
            return Terrain.PLATEAU;
        }
        if (Math.max(up, down) != LEVEL) {
            return Terrain.MINIMUM;
        }
        int leader = direction.leader();
        int other = Math.min(up, down);
        // A free scale, such as a quaternion's, is a redundancy all the way to 0, and singular only there.
        double home = start[leader] == 0 && !direction.isAxis()
                ? Math.copySign(Math.min(1, Math.abs(x[leader]) / 2), x[leader])
                : start[leader];
        if (changesAt(direction, home) || (other != CLOSED && other != LEVEL)) {
            return Terrain.PLATEAU;
        }
        // Saturation is undone towards zero, which the lengths have jumped over.
        for (int power = 1; direction.isAxis() && power <= LENGTHS; power++) {
            if (changesAt(direction, x[leader] * Math.pow(LENGTH_FACTOR, -power))) {
                return Terrain.PLATEAU;
            }
        }
        if (!hadEffect) {
            return Terrain.MINIMUM;
        }
        // An amplitude on its bound of zero rightly silences its other variables. Otherwise they saturated.
        return direction.isAxis() && !hasActiveSide ? Terrain.PLATEAU : Terrain.DEGENERATE;
    }

    /** Returns the number of the first length at which the sum has changed on one side. */
    private int firstRise(Direction direction, int side) {
        double room = Double.POSITIVE_INFINITY;
        for (int j = 0; j < x.length; j++) {
            double change = side * direction.change()[j];
            double bound = change > 0 ? evaluator.bounds.variableUpper[j] : evaluator.bounds.variableLower[j];
            room = change == 0 ? room : Math.min(room, (bound - x[j]) / change);
        }
        double length = FIRST_LENGTH;
        for (int number = 0; number < LENGTHS; number++) {
            double change = room > 0 ? changeAt(direction, side * Math.min(length, room)) : Double.NaN;
            if (Double.isNaN(change)) {
                return number == 0 ? CLOSED : LEVEL;
            }
            if (Math.abs(change) > measurable) {
                return number;
            }
            if (length >= room) {
                return room < FIRST_LENGTH ? CLOSED : LEVEL;
            }
            length *= LENGTH_FACTOR;
        }
        return LEVEL;
    }

    private boolean changesAt(Direction direction, double valueOfLeader) {
        double move = valueOfLeader - x[direction.leader()];
        return move != 0 && Math.abs(changeAt(direction, move / sizes[direction.leader()])) > measurable;
    }

    /** Returns the change of the objective at a multiple of a direction, or NaN if the point is not admissible. */
    private double changeAt(Direction direction, double multiple) {
        evaluator.bounds.move(x, multiple, direction.change(), probe.x);
        if (!evaluator.constraints(probe)
                || probe.infeasibility > evaluator.tolerances.feasibility()
                || !evaluator.objective(probe)) {
            return Double.NaN;
        }
        if (probe.objective < Math.min(lowest, objective - measurable)) {
            lowest = probe.objective;
            Vectors.copy(probe.x, nextStart);
        }
        return probe.objective - objective;
    }

    private boolean isFlat(int variable) {
        return isFree[variable] && normal.matrix.diagonal(variable) <= floor(variable);
    }

    /** Returns the variables that are flat by themselves. */
    private List<Direction> flatAxes() {
        List<Direction> found = new ArrayList<>();
        for (int j = 0; j < sizes.length && found.size() < MOST_DIRECTIONS; j++) {
            if (isFlat(j)) {
                double[] change = new double[sizes.length];
                change[j] = sizes[j];
                found.add(new Direction(j, change, true));
            }
        }
        return found;
    }

    /** Returns the flat combinations of the other variables, by a dense factor. */
    private List<Direction> flatCombinations() {
        SparseRows lower = normal.matrix.lower;
        int order = sizes.length;
        double[][] matrix = new double[order][order];
        double[] floors = new double[order];
        for (int i = 0; i < order; i++) {
            floors[i] = takesPart(i) ? floor(i) + PivotedCholesky.ROUND_OFF * normal.matrix.diagonal(i) : 1;
            for (int k = lower.rowStart[i]; k < lower.rowStart[i + 1]; k++) {
                int j = lower.column[k];
                matrix[i][j] = takesPart(i) && takesPart(j) ? lower.values[k] : 0;
                matrix[j][i] = matrix[i][j];
            }
        }
        PivotedCholesky factor = new PivotedCholesky(matrix, floors);
        List<Direction> found = new ArrayList<>();
        for (int place = factor.rank(); place < order && found.size() < MOST_DIRECTIONS; place++) {
            if (takesPart(factor.variableAt(place))) {
                found.add(scaled(factor.nullVector(factor.variableAt(place))));
            }
        }
        return found;
    }

    private Direction scaled(double[] change) {
        int leader = 0;
        for (int j = 0; j < change.length; j++) {
            leader = Math.abs(change[j]) / sizes[j] > Math.abs(change[leader]) / sizes[leader] ? j : leader;
        }
        Vectors.scale(sizes[leader] / change[leader], change);
        return new Direction(leader, change, false);
    }

    private boolean takesPart(int variable) {
        return isFree[variable] && !isFlat(variable);
    }

    private double floor(int variable) {
        return FLAT * flatSum / (sizes[variable] * sizes[variable]);
    }
}
