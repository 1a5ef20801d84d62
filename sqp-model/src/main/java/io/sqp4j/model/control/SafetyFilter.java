package io.sqp4j.model.control;

import io.sqp4j.model.control.Stage.Path;
import io.sqp4j.model.control.Stage.Rate;
import io.sqp4j.spi.support.StageLayout.Penalty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The last word on a tick's controls. It simulates the first stage from the measured state, and if a hard constraint of that
 * stage or of the next node is broken, moves the controls as little as it can to keep it. It uses nothing of the plan but its
 * first controls, so it works whatever became of the step.
 *
 * <p>If not all can be kept, each in turn is kept if it can be beside those before it. Those that hold now come first, so
 * that no limit is broken to ease one that is lost, and among them bounds come before constraints.
 */
final class SafetyFilter {
    /** Newton's steps from one start. A constraint that is linear in the controls needs two. */
    private static final int MOST_STEPS = 12;

    private static final int MOST_HALVINGS = 6;

    /** A step must leave at most this much of the squared violations, or it is near their least. */
    private static final double PROGRESS = 0.99;

    /** Where in their ranges the controls start again, since a curved constraint can have a local least violation. */
    private static final double[] RESTARTS = {0.5, 0, 1};

    /** The relative error of a value. A step aims this far inside, so that a limit holds to the last digit. */
    private static final double ROUNDING = 1e-14;

    /** The most of their ranges that the controls move for a violation within the tolerance, which they may barely reach. */
    private static final double MOST_POLISH = 1e-5;

    /**
     * One side of a constraint, as sign × (value - limit) ≤ 0.
     *
     * @param present its row or, if negative, the complement of its place at the measured state; its own row if it has none
     * @param place whose bounds it has, or -1 for its path's
     */
    private record Side(int row, int present, int sign, int place, double limit, Penalty penalty) {}

    /** The largest violations by the filtered controls, which are NaN if a constraint is undefined. */
    double violation;

    double softViolation;

    /** Whether the hard constraints hold to the tolerance, and whether the stage could be simulated to its end. */
    boolean holds;

    boolean isSimulated;

    private final Stage stage;
    private final StagedFunctions functions;
    private final StageMap map;
    private final Side[] sides;
    private final Projection projection;
    private final int first;

    /** The violation that each side is held to, which is infinite for one that is given up. */
    private final double[] allowed;

    private final double[] present;
    private final double[] lengths;
    private final double[] low;
    private final double[] high;
    private final double[] units;
    private final double[] best;
    private final double[] base;

    SafetyFilter(Stage stage, StagedFunctions functions) {
        this.stage = stage;
        this.functions = functions;
        map = functions.map;
        first = stage.firstControl;
        List<Side> list = new ArrayList<>();
        for (int place : stage.statePlaces) {
            list.add(new Side(map.firstEnd + place, ~place, -1, place, 0, Penalty.HARD));
            list.add(new Side(map.firstEnd + place, ~place, 1, place, 0, Penalty.HARD));
        }
        for (int p = 0; p < stage.stagePaths.size(); p++) {
            Path path = stage.stagePaths.get(p);
            if (path.appliesAt(0)) {
                addSides(list, map.firstPath + p, map.firstPath + p, path);
            }
            if (p < stage.statePathCount) {
                addSides(list, map.firstNextPath + p, map.firstPath + p, path);
            }
        }
        sides = list.toArray(Side[]::new);
        allowed = new double[sides.length];
        present = new double[sides.length];
        lengths = new double[sides.length];
        low = new double[stage.controlCount()];
        high = new double[low.length];
        units = new double[low.length];
        best = new double[low.length];
        base = new double[low.length];
        projection = new Projection(sides.length + 2 * low.length, low.length);
    }

    /**
     * Leaves the filtered stage in the map, and returns whether its controls differ from the plan's.
     *
     * @param measured the carried places that are not free
     * @param elapsed the time since the last controls were applied
     */
    boolean apply(double[] plan, double[] measured, double elapsed) {
        map.load(0, plan);
        System.arraycopy(measured, 0, map.point, 0, stage.firstFree);
        findRanges(elapsed);
        for (int c = 0; c < low.length; c++) {
            setControl(c, map.point[first + c]);
        }
        isSimulated = map.simulate(0);
        if (!measure()) {
            repair();
            measure();
        }
        return !Arrays.equals(plan, first, first + low.length, map.point, first, first + low.length);
    }

    /** Where a bound and a rate limit conflict, as after new bounds, the bound wins. */
    private void findRanges(double elapsed) {
        System.arraycopy(functions.lower, first, low, 0, low.length);
        System.arraycopy(functions.upper, first, high, 0, low.length);
        double length = stage.finalTime < 0 ? stage.length : map.point[stage.finalTime] / stage.horizon;
        double time = Math.max(Double.MIN_NORMAL, Math.min(length, elapsed));
        for (int r = 0; r < stage.rates.size(); r++) {
            Rate rate = stage.rates.get(r);
            int c = rate.control() - first;
            double least = clamp(c, map.point[rate.previous()] + time * rate.lower());
            high[c] = clamp(c, map.point[rate.previous()] + time * rate.upper());
            low[c] = least;
        }
    }

    /** Finds the violations of the last simulation, and returns whether no hard constraint has any. */
    private boolean measure() {
        violation = 0;
        softViolation = 0;
        holds = true;
        for (Side side : sides) {
            double value = valueOf(side, map.rows[side.row()]);
            if (value <= 0) {
                continue;
            }
            if (side.penalty().isHard()) {
                violation = Math.max(violation, value);
                holds &= value <= toleranceOf(side);
            } else {
                softViolation = Math.max(softViolation, value);
            }
        }
        return violation == 0;
    }

    private void repair() {
        System.arraycopy(map.point, first, best, 0, best.length);
        for (int s = 0; s < sides.length; s++) {
            Side side = sides[s];
            double now = valueOf(side, side.present() < 0 ? map.point[~side.present()] : map.rows[side.present()]);
            present[s] = side.present() != side.row() && now > toleranceOf(side) ? now : 0;
            allowed[s] = side.penalty().isHard() ? 0 : Double.POSITIVE_INFINITY;
        }
        if (search()) {
            return;
        }
        Arrays.fill(allowed, Double.POSITIVE_INFINITY);
        for (int s = 0; s < sides.length; s++) {
            if (present[s] == 0) {
                tryToHold(s, 0);
            }
        }
        for (int s = 0; s < sides.length; s++) {
            // One that cannot be regained is at least kept from growing. How to regain it is the plan's to say.
            if (present[s] > 0 && !tryToHold(s, 0)) {
                tryToHold(s, present[s]);
            }
        }
    }

    private boolean tryToHold(int s, double level) {
        if (!sides[s].penalty().isHard()) {
            return true;
        }
        allowed[s] = level;
        boolean isHeld = search();
        allowed[s] = isHeld ? level : Double.POSITIVE_INFINITY;
        return isHeld;
    }

    /** Looks for controls that hold each side to its level. The map begins and ends at the best controls so far. */
    private boolean search() {
        boolean isFound = descend();
        for (int restart = 0; !isFound && restart < RESTARTS.length; restart++) {
            for (int c = 0; c < low.length; c++) {
                double reach = 1 + Math.abs(best[c]);
                double from = Double.isFinite(low[c]) ? low[c] : best[c] - reach;
                double to = Double.isFinite(high[c]) ? high[c] : best[c] + 2 * reach;
                setControl(c, from + RESTARTS[restart] * (to - from));
            }
            isSimulated = map.simulate(0);
            isFound = descend();
        }
        if (isFound) {
            System.arraycopy(map.point, first, best, 0, best.length);
        } else {
            moveTo(best, 0);
        }
        return isFound;
    }

    /** Takes Newton's steps on the violated sides, and returns whether all then hold. */
    private boolean descend() {
        for (int steps = 0; steps < MOST_STEPS && worstExcess(false) > 0; steps++) {
            System.arraycopy(map.point, first, base, 0, base.length);
            linearize();
            if (projection.length() > MOST_POLISH && worstExcess(true) <= 0) {
                return true;
            }
            double squares = squaredViolations();
            boolean isBetter = false;
            for (int halvings = 0; !isBetter && halvings <= MOST_HALVINGS; halvings++) {
                moveTo(base, Math.scalb(1.0, -halvings));
                isBetter = squaredViolations() < PROGRESS * squares;
                if (Arrays.equals(base, 0, base.length, map.point, first, first + base.length)) {
                    return worstExcess(true) <= 0;
                }
            }
            if (!isBetter) {
                moveTo(base, 0);
                break;
            }
        }
        return worstExcess(true) <= 0;
    }

    private void linearize() {
        map.differentiate();
        int count = 0;
        for (int c = 0; c < low.length; c++) {
            double range = high[c] - low[c];
            units[c] = Double.isFinite(range) ? range : 1 + Math.abs(base[c]);
            for (int sign = -1; sign <= 1 && units[c] > 0; sign += 2) {
                Arrays.fill(projection.rows[count], 0);
                projection.rows[count][c] = sign;
                projection.offsets[count++] = sign * (base[c] - (sign < 0 ? low[c] : high[c])) / units[c];
            }
        }
        for (int s = 0; s < sides.length; s++) {
            double[] row = projection.rows[count];
            double squares = 0;
            double terms = Math.abs(map.rows[sides[s].row()]);
            for (int c = 0; c < low.length && Double.isFinite(excess(s)); c++) {
                double slope = sides[s].sign() * map.slope(sides[s].row(), first + c);
                row[c] = slope * units[c];
                squares += row[c] * row[c];
                terms += Math.abs(slope * base[c]);
            }
            boolean isReached = squares > 0 && Double.isFinite(squares);
            lengths[s] = isReached ? Math.sqrt(squares) : 1;
            for (int c = 0; c < low.length; c++) {
                row[c] /= lengths[s];
            }
            if (isReached) {
                projection.offsets[count++] = (excess(s) + ROUNDING * terms) / lengths[s];
            }
        }
        projection.solve(count);
    }

    private void moveTo(double[] from, double fraction) {
        for (int c = 0; c < low.length; c++) {
            double move = fraction * projection.step[c] * units[c];
            setControl(c, Double.isFinite(move) ? from[c] + move : from[c]);
        }
        isSimulated = map.simulate(0);
    }

    private double squaredViolations() {
        double sum = 0;
        for (int s = 0; s < sides.length; s++) {
            double distance = Math.max(0, excess(s)) / lengths[s];
            sum += distance * distance;
        }
        return sum;
    }

    private double worstExcess(boolean beyondTolerance) {
        double worst = 0;
        for (int s = 0; s < sides.length; s++) {
            double excess = excess(s);
            worst = excess <= 0 ? worst : Math.max(worst, excess - (beyondTolerance ? toleranceOf(sides[s]) : 0));
        }
        return worst;
    }

    private double excess(int s) {
        return allowed[s] == Double.POSITIVE_INFINITY
                ? Double.NEGATIVE_INFINITY
                : valueOf(sides[s], map.rows[sides[s].row()]) - allowed[s];
    }

    /** A side without a limit holds, also where its value is undefined. */
    private double valueOf(Side side, double value) {
        double limit = limitOf(side);
        return Double.isInfinite(limit) ? Double.NEGATIVE_INFINITY : side.sign() * (value - limit);
    }

    private double limitOf(Side side) {
        return side.place() < 0 ? side.limit() : (side.sign() < 0 ? functions.lower : functions.upper)[side.place()];
    }

    private double toleranceOf(Side side) {
        return functions.layout.tolerance() + ROUNDING * Math.abs(limitOf(side));
    }

    private void setControl(int c, double value) {
        map.point[first + c] = clamp(c, value);
    }

    private double clamp(int c, double value) {
        return value < low[c] ? low[c] : value > high[c] ? high[c] : value;
    }

    private static void addSides(List<Side> sides, int row, int present, Path path) {
        sides.add(new Side(row, present, -1, path.boundedPlace(), path.lower(), path.penalty()));
        sides.add(new Side(row, present, 1, path.boundedPlace(), path.upper(), path.penalty()));
    }
}
