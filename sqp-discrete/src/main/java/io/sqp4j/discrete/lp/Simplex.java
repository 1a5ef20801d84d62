package io.sqp4j.discrete.lp;

import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * The bounded dual simplex method for min cᵀx subject to Ax + s = 0 and bounds on x and s, with steepest-edge pricing and a
 * bound-flipping ratio test (Koberstein, 2005). It always goes on from its last basis. The caller scales the data.
 *
 * <p>There is no first phase. A variable whose reduced cost asks for a bound that it lacks rests on a temporary one, which
 * recedes for as long as it matters. Neither a bound nor infeasibility rests on the factors: both are checked against the rows
 * themselves (Neumaier and Shcherbina, 2004).
 */
public final class Simplex {
    /** How a solve ended. */
    public enum Ending {
        OPTIMAL,
        INFEASIBLE,
        /** The {@link #bound()} has reached the cutoff. */
        CUT_OFF,
        /** The point is feasible, but rests on a temporary bound. Another solve goes further out. */
        RECEDING,
        /** A limit ended it, or round-off. The {@link #bound()} still holds. */
        UNFINISHED
    }

    /** The violation that a variable or an ordinary row may keep. */
    public static final double FEASIBILITY = 1e-7;

    /** About a millisecond. */
    private static final long WORK_PER_CHECK = 1_000_000;

    private static final double DUAL_TOLERANCE = 1e-9;
    private static final double SMALLEST_PIVOT = 1e-9;
    private static final double NEGLIGIBLE = 1e-13;

    /** A reduced cost this small is taken for 0 where the bound that it asks for is missing. */
    private static final double FLAT = 1e-7;

    /** A temporary bound recedes by this factor, and no further than where round-off would exceed the data. */
    private static final double RECESSION = 30;

    private static final double FARTHEST = 1e12;

    /** After so many steps that gain nothing, costs are perturbed by about this much, to break the ties. */
    private static final int STALL = 60;

    private static final double PERTURBATION = 5e-8;

    private static final int MOST_UPDATES = 150;
    private static final byte AT_LOWER = 1;
    private static final byte AT_UPPER = -1;
    private static final byte FREE = 0;

    final int n;
    private int m;
    private final double[] costs;
    private final SparseVector[] columns;
    private SparseVector[] rows = {};
    private final BasisFactors factors = new BasisFactors();
    private final BooleanSupplier mustStop;

    // By variable: the columns, and then the rows' slacks.
    private double[] lower = {};
    private double[] upper = {};
    private double[] tolerances = {};
    private double[] x = {};
    private double[] reducedCosts = {};
    private double[] weights = {};
    private byte[] sides = {};

    /** The position in the basis, or -1. */
    private int[] positions = {};

    private int[] head = {};
    private double objective;
    private double bound;
    private boolean needsFactors = true;
    private long work;
    private long workAtCheck;
    private long iterations;

    // Workspace. The pivot row is zero outside the entries that are listed.
    private double[] inverseRow = {};
    private double[] entering = {};
    private double[] spare = {};
    private double[] pivotRow = {};
    private double[] exactCosts = {};
    private int[] listed = {};
    private int listedCount;
    private int[] candidates = {};
    private int flipCount;
    private final SparseVector enteringEntries = new SparseVector();

    /** Makes a program with no rows, whose variables are free. */
    public Simplex(double[] costs, BooleanSupplier mustStop) {
        n = costs.length;
        this.costs = costs.clone();
        this.mustStop = mustStop;
        columns = new SparseVector[n];
        reserve(16);
        for (int j = 0; j < n; j++) {
            columns[j] = new SparseVector();
            positions[j] = -1;
            tolerances[j] = FEASIBILITY;
            setBounds(j, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
        }
    }

    /** Returns an independent copy, with the same basis. */
    public Simplex copy() {
        Simplex copy = new Simplex(costs, mustStop);
        copy.reserve(rows.length);
        copy.m = m;
        System.arraycopy(rows, 0, copy.rows, 0, m);
        System.arraycopy(head, 0, copy.head, 0, m);
        for (int j = 0; j < n + m; j++) {
            copy.take(j, this, j);
        }
        copy.transpose();
        return copy;
    }

    public int rowCount() {
        return m;
    }

    public void setBounds(int column, double low, double high) {
        lower[column] = low;
        upper[column] = high;
    }

    /** Adds a row with its slack in the basis. No column may appear twice. */
    public void addRow(int[] indices, double[] values, double low, double high, double tolerance) {
        reserve(m + 1);
        SparseVector row = new SparseVector();
        for (int k = 0; k < indices.length; k++) {
            row.add(indices[k], values[k]);
            columns[indices[k]].add(m, values[k]);
        }
        rows[m] = row;
        setBounds(n + m, -high, -low);
        tolerances[n + m] = tolerance;
        weights[n + m] = 1;
        x[n + m] = 0;
        positions[n + m] = m;
        head[m] = n + m;
        if (!needsFactors) {
            factors.append(m, row, positions);
        }
        m++;
    }

    /** Takes a row's bounds away. It can be removed once it {@link #isInactive}. */
    public void freeRow(int row) {
        setBounds(n + row, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    public boolean isInactive(int row) {
        return positions[n + row] >= 0;
    }

    /** Removes some inactive rows. The others keep their order. */
    public void removeRows(boolean[] isRemoved) {
        int kept = 0;
        for (int i = 0; i < m; i++) {
            if (!isRemoved[i]) {
                rows[kept] = rows[i];
                take(n + kept++, this, n + i);
            }
        }
        m = kept;
        for (int j = 0, next = 0; j < n + m; j++) {
            if (positions[j] >= 0) {
                head[next++] = j;
            }
        }
        transpose();
    }

    public double value(int column) {
        return x[column];
    }

    boolean isBasic(int variable) {
        return positions[variable] >= 0;
    }

    double lower(int variable) {
        return lower[variable];
    }

    double upper(int variable) {
        return upper[variable];
    }

    double nearerBound(int variable) {
        return x[variable] - lower[variable] <= upper[variable] - x[variable] ? lower[variable] : upper[variable];
    }

    SparseVector row(int index) {
        return rows[index];
    }

    /** Returns the equation that gives a basic variable by the others, until the next call. */
    double[] tableauRow(int variable) {
        computePivotRow(positions[variable]);
        work += 20L * (n + m);
        return pivotRow;
    }

    /** Returns a lower bound on the objective from the last solve, or +∞ if it found no point feasible. */
    public double bound() {
        return bound;
    }

    /** Returns the rate at which the {@link #bound()} rises as a column leaves its lower bound, or if negative, its upper. */
    public double reducedCost(int column) {
        return exactCosts[column];
    }

    /** Returns the arithmetic so far, in rough operations that do not depend on the machine. */
    public long work() {
        return work;
    }

    public long iterations() {
        return iterations;
    }

    /** Solves under the present bounds, until the objective has reached a cutoff or so many iterations are spent. */
    public Ending solve(double cutoff, int mostIterations) {
        refresh(needsFactors || isCluttered());
        Ending ending = iterate(cutoff, mostIterations, false);
        if (ending == Ending.OPTIMAL || ending == Ending.UNFINISHED) {
            bound = safeBound();
        }
        return ending == Ending.OPTIMAL && bound >= cutoff ? Ending.CUT_OFF : ending;
    }

    /**
     * Tries other bounds on a basic column for a few iterations, and goes back. Returns an estimate of the objective, which
     * reaches the cutoff only if it is a true bound.
     */
    public double probe(int column, double low, double high, double cutoff, int mostIterations) {
        int size = n + m;
        double[] oldX = Arrays.copyOf(x, size);
        double[] oldCosts = Arrays.copyOf(reducedCosts, size);
        double[] oldWeights = Arrays.copyOf(weights, size);
        byte[] oldSides = Arrays.copyOf(sides, size);
        int[] oldHead = Arrays.copyOf(head, m);
        double oldObjective = objective;
        double oldLower = lower[column];
        double oldUpper = upper[column];
        int oldUpdates = factors.updateCount();
        setBounds(column, low, high);
        Ending ending = iterate(cutoff, mostIterations, true);
        boolean isSure = ending == Ending.INFEASIBLE || ending == Ending.CUT_OFF;
        double estimate = isSure ? bound : Math.min(objective, Math.nextDown(cutoff));
        setBounds(column, oldLower, oldUpper);
        System.arraycopy(oldX, 0, x, 0, size);
        System.arraycopy(oldCosts, 0, reducedCosts, 0, size);
        System.arraycopy(oldWeights, 0, weights, 0, size);
        System.arraycopy(oldSides, 0, sides, 0, size);
        System.arraycopy(oldHead, 0, head, 0, m);
        locateBasics();
        objective = oldObjective;
        factors.keepUpdates(oldUpdates);
        work += 6L * size;
        return estimate;
    }

    private Ending iterate(double firstCutoff, int mostIterations, boolean isProbe) {
        double cutoff = firstCutoff;
        int stalled = 0;
        int recessions = 0;
        boolean isFresh = factors.updateCount() == 0;
        for (int count = 0; count < mostIterations; count++) {
            if (work - workAtCheck > WORK_PER_CHECK) {
                if (mustStop.getAsBoolean()) {
                    break;
                }
                workAtCheck = work;
            }
            if (objective >= cutoff) {
                bound = safeBound();
                if (bound >= firstCutoff) {
                    return Ending.CUT_OFF;
                }
                cutoff = Double.POSITIVE_INFINITY;
            }
            int position = leavingPosition();
            if (position < 0) {
                if (isProbe || !restsOnTemporaryBound()) {
                    return Ending.OPTIMAL;
                }
                if (recessions++ == 2 || !recede(reducedCosts, -1, FLAT)) {
                    bound = Double.NEGATIVE_INFINITY;
                    return Ending.RECEDING;
                }
                continue;
            }
            int leaving = head[position];
            double excess = x[leaving] - (x[leaving] > upper[leaving] ? upper[leaving] : lower[leaving]);
            computePivotRow(position);
            int chosen = ratioTest(excess, tolerances[leaving]);
            double before = objective;
            if (chosen < 0 && provesInfeasibility(leaving, excess)) {
                bound = Double.POSITIVE_INFINITY;
                return Ending.INFEASIBLE;
            }
            if (chosen >= 0 && exchange(position, chosen, excess > 0, isFresh)) {
                isFresh = !isProbe && isCluttered();
                if (isFresh) {
                    refresh(true);
                }
            } else if (isProbe) {
                break;
            } else if (chosen < 0 && recede(pivotRow, Math.signum(excess), SMALLEST_PIVOT)) {
                continue;
            } else if (!isFresh) {
                refresh(true);
                isFresh = true;
            } else if (Math.abs(excess) < 100 * FEASIBILITY) {
                // Only round-off could mend it. The bound does not rest on feasibility.
                tolerances[leaving] = 2 * Math.abs(excess);
            } else {
                break;
            }
            stalled = objective > before + NEGLIGIBLE ? 0 : stalled + 1;
            if (stalled == STALL) {
                perturb();
                stalled = 0;
            }
        }
        return Ending.UNFINISHED;
    }

    private int leavingPosition() {
        int best = -1;
        double bestScore = 0;
        for (int i = 0; i < m; i++) {
            int j = head[i];
            double excess = x[j] < lower[j] ? lower[j] - x[j] : x[j] - upper[j];
            if (excess > tolerances[j] && excess * excess > bestScore * weights[j]) {
                bestScore = excess * excess / weights[j];
                best = i;
            }
        }
        return best;
    }

    private void computePivotRow(int position) {
        for (int k = 0; k < listedCount; k++) {
            pivotRow[listed[k]] = 0;
        }
        Arrays.fill(inverseRow, 0, m, 0);
        inverseRow[position] = 1;
        factors.solveTransposed(inverseRow);
        int count = 0;
        double squaredNorm = 0;
        for (int i = 0; i < m; i++) {
            double factor = inverseRow[i];
            if (Math.abs(factor) > NEGLIGIBLE) {
                squaredNorm += factor * factor;
                pivotRow[n + i] = factor;
                listed[count++] = n + i;
                rows[i].addTo(pivotRow, factor, 0, rows[i].size);
                work += rows[i].size + 8;
            }
        }
        for (int j = 0; j < n; j++) {
            if (pivotRow[j] != 0) {
                listed[count++] = j;
            }
        }
        listedCount = count;
        weights[head[position]] = Math.max(squaredNorm, NEGLIGIBLE);
        work += 8L * m + n + 8L * count + 2L * (factors.factorSize() + factors.updateSize());
    }

    /**
     * Returns the entering variable or -1, and leaves those that flip to their other bounds first among the candidates. It passes
     * groups of near ties for as long as the dual objective rises, and takes the largest pivot of the last (Harris, 1973).
     */
    private int ratioTest(double excess, double tolerance) {
        int count = 0;
        for (int k = 0; k < listedCount; k++) {
            int j = listed[k];
            double entry = excess > 0 ? pivotRow[j] : -pivotRow[j];
            if (positions[j] < 0
                    && lower[j] < upper[j]
                    && (sides[j] == FREE ? Math.abs(entry) : sides[j] * entry) > SMALLEST_PIVOT) {
                candidates[count++] = j;
            }
        }
        double slope = Math.abs(excess);
        flipCount = 0;
        while (flipCount < count) {
            double reach = Double.POSITIVE_INFINITY;
            for (int k = flipCount; k < count; k++) {
                double ratio = (slackOf(candidates[k]) + DUAL_TOLERANCE) / Math.abs(pivotRow[candidates[k]]);
                reach = ratio < reach ? ratio : reach;
            }
            int end = flipCount;
            int best = -1;
            for (int k = flipCount; k < count; k++) {
                int j = candidates[k];
                double entry = Math.abs(pivotRow[j]);
                if (slackOf(j) <= reach * entry) {
                    slope -= entry * (sides[j] == FREE ? Double.POSITIVE_INFINITY : Math.abs(otherBound(j) - x[j]));
                    best = best < 0 || entry > Math.abs(pivotRow[best]) ? j : best;
                    candidates[k] = candidates[end];
                    candidates[end++] = j;
                }
            }
            work += 4L * (count - flipCount);
            if (best < 0 || slope <= tolerance) {
                return best;
            }
            flipCount = end;
        }
        return -1;
    }

    private double slackOf(int j) {
        double slack = sides[j] * reducedCosts[j];
        return slack > 0 ? slack : 0;
    }

    private double otherBound(int j) {
        return sides[j] == AT_LOWER ? upper[j] : lower[j];
    }

    /** Makes one step, unless the pivot's two values disagree, which shows that the factors are worn. */
    private boolean exchange(int position, int chosen, boolean isAbove, boolean isFresh) {
        Arrays.fill(entering, 0, m, 0);
        addColumn(chosen, 1, entering);
        factors.solve(entering);
        double pivot = entering[position];
        if (!(Math.abs(pivot - pivotRow[chosen]) <= (isFresh ? 1e-3 : 1e-7) * Math.abs(pivot))) {
            return false;
        }
        flip();
        int leaving = head[position];
        double target = isAbove ? upper[leaving] : lower[leaving];
        double primalStep = (x[leaving] - target) / pivot;
        // A reduced cost just on the wrong side counts as 0, which shifts the cost by that much.
        double cost = sides[chosen] * slackOf(chosen);
        double dualStep = cost / pivot;
        for (int k = 0; dualStep != 0 && k < listedCount; k++) {
            reducedCosts[listed[k]] -= dualStep * pivotRow[listed[k]];
        }
        factors.solve(inverseRow);
        double weight = weights[leaving];
        enteringEntries.size = 0;
        for (int i = 0; i < m; i++) {
            if (Math.abs(entering[i]) > NEGLIGIBLE) {
                double ratio = entering[i] / pivot;
                int j = head[i];
                x[j] -= primalStep * entering[i];
                double updated = weights[j] + ratio * (ratio * weight - 2 * inverseRow[i]);
                weights[j] = updated > 1e-4 ? updated : 1e-4;
                enteringEntries.add(i, entering[i]);
            }
        }
        factors.exchange(position, pivot, enteringEntries);
        objective += cost * primalStep;
        x[chosen] += primalStep;
        weights[chosen] = Math.max(weight / (pivot * pivot), 1e-4);
        reducedCosts[chosen] = 0;
        positions[chosen] = position;
        head[position] = chosen;
        x[leaving] = target;
        reducedCosts[leaving] = -dualStep;
        positions[leaving] = -1;
        sides[leaving] = isAbove ? AT_UPPER : AT_LOWER;
        iterations++;
        return true;
    }

    private void flip() {
        if (flipCount == 0) {
            return;
        }
        Arrays.fill(spare, 0, m, 0);
        for (int k = 0; k < flipCount; k++) {
            int j = candidates[k];
            addColumn(j, otherBound(j) - x[j], spare);
            objective += reducedCosts[j] * (otherBound(j) - x[j]);
            x[j] = otherBound(j);
            sides[j] = (byte) -sides[j];
        }
        factors.solve(spare);
        for (int i = 0; i < m; i++) {
            x[head[i]] -= spare[i];
        }
    }

    /** Every feasible point has Σ pivotRow[j] x[j] = 0. Returns whether the bounds keep that sum from 0. */
    private boolean provesInfeasibility(int leaving, double excess) {
        double[] combination = new double[n + m];
        for (int k = 0; k < listedCount; k++) {
            combination[listed[k]] = excess > 0 ? -pivotRow[listed[k]] : pivotRow[listed[k]];
        }
        return leastOverBounds(combination, SMALLEST_PIVOT, NEGLIGIBLE) > Math.max(tolerances[leaving], FEASIBILITY);
    }

    /** Returns the Lagrangian's least value over the bounds, for the multipliers of this basis and the true costs. */
    private double safeBound() {
        price(exactCosts);
        return leastOverBounds(exactCosts, FLAT, Math.ulp(1.0));
    }

    /**
     * Returns a lower bound on Σ entries[j] x[j], a combination of the rows and perhaps the costs, and leaves the entries that it
     * rests on. Any multipliers give a bound, so a row whose multiplier asks for a side that it lacks is taken out again.
     *
     * @param flat the largest entry that may be taken for 0 where the bound that it asks for is missing
     * @param roundOff the share of the terms that their sum may have lost
     */
    private double leastOverBounds(double[] entries, double flat, double roundOff) {
        double largest = 0;
        for (int j = n; j < n + m; j++) {
            if (entries[j] != 0 && Double.isInfinite(entries[j] > 0 ? lower[j] : upper[j])) {
                rows[j - n].addTo(entries, -entries[j], 0, rows[j - n].size);
                entries[j] = 0;
            }
            largest = Math.abs(entries[j]) > largest ? Math.abs(entries[j]) : largest;
        }
        double sum = 0;
        double magnitude = 0;
        for (int j = 0; j < n + m; j++) {
            double entry = entries[j];
            if (entry != 0) {
                double limit = entry > 0 ? lower[j] : upper[j];
                // A basic column's entry is round-off, which a huge range must not magnify.
                boolean isZero = j < n
                        && Math.abs(entry * limit) > NEGLIGIBLE
                        && Math.abs(entry) <= (Double.isInfinite(limit) ? flat : NEGLIGIBLE)
                        && cancels(j, entries, largest);
                double term = isZero ? Math.min(0, entry * x[j]) : entry * limit;
                sum += term;
                magnitude += Math.abs(term);
                entries[j] = isZero ? 0 : entry;
            }
        }
        return Double.isFinite(sum) ? sum - roundOff * magnitude : Double.NEGATIVE_INFINITY;
    }

    /**
     * Returns whether a column's entry in a combination is what is left of terms that cancel. An entry that is small only because
     * the data are is a true slope, and a long range can make anything of it.
     */
    private boolean cancels(int column, double[] entries, double largestMultiplier) {
        SparseVector terms = columns[column];
        double error = 0;
        for (int k = 0; k < terms.size; k++) {
            double multiplier = Math.abs(entries[n + terms.indices[k]]);
            if (multiplier > 0) {
                error += Math.abs(terms.values[k]) * (FLAT * multiplier + NEGLIGIBLE * largestMultiplier);
            }
        }
        return Math.abs(entries[column]) <= error;
    }

    /** Writes every variable's reduced cost. */
    private void price(double[] target) {
        for (int i = 0; i < m; i++) {
            spare[i] = head[i] < n ? costs[head[i]] : 0;
        }
        factors.solveTransposed(spare);
        System.arraycopy(costs, 0, target, 0, n);
        for (int i = 0; i < m; i++) {
            target[n + i] = Math.abs(spare[i]) > 1e-3 * NEGLIGIBLE ? -spare[i] : 0;
            if (target[n + i] != 0) {
                rows[i].addTo(target, -spare[i], 0, rows[i].size);
                work += rows[i].size + 8;
            }
        }
        work += 6L * (n + m) + factors.factorSize() + factors.updateSize();
    }

    /** Computes the reduced costs, the sides and the point anew. */
    private void refresh(boolean refactors) {
        if (refactors) {
            factors.factor(columns, rows, m, head);
            locateBasics();
            needsFactors = false;
            work += 12L * (factors.factorSize() + m) + n;
        }
        price(reducedCosts);
        for (int j = 0; j < n + m; j++) {
            if (positions[j] < 0) {
                place(j);
            }
        }
        computeBasics();
    }

    /** Puts a nonbasic variable on the bound that its reduced cost asks for. */
    private void place(int j) {
        double cost = reducedCosts[j];
        boolean hasLower = lower[j] > Double.NEGATIVE_INFINITY;
        boolean hasUpper = upper[j] < Double.POSITIVE_INFINITY;
        boolean isFlat = Math.abs(cost) <= ((cost > 0 ? hasLower : hasUpper) ? DUAL_TOLERANCE : FLAT);
        if (isFlat && !hasLower && !hasUpper) {
            sides[j] = FREE;
            x[j] = 0;
        } else if (isFlat ? hasLower && (!hasUpper || sides[j] != AT_UPPER) : cost > 0) {
            sides[j] = AT_LOWER;
            x[j] = hasLower ? lower[j] : Math.min(x[j], upper[j] - 1);
        } else {
            sides[j] = AT_UPPER;
            x[j] = hasUpper ? upper[j] : Math.max(x[j], lower[j] + 1);
        }
    }

    private void computeBasics() {
        Arrays.fill(spare, 0, m, 0);
        for (int j = 0; j < n + m; j++) {
            if (positions[j] < 0 && x[j] != 0) {
                addColumn(j, -x[j], spare);
            }
        }
        factors.solve(spare);
        for (int i = 0; i < m; i++) {
            x[head[i]] = spare[i];
        }
        objective = 0;
        for (int j = 0; j < n; j++) {
            objective += costs[j] * x[j];
        }
        work += 6L * (n + m) + factors.factorSize() + factors.updateSize();
    }

    private boolean isOnTemporaryBound(int j) {
        return positions[j] < 0 && sides[j] != FREE && Double.isInfinite(sides[j] == AT_LOWER ? lower[j] : upper[j]);
    }

    private boolean restsOnTemporaryBound() {
        for (int j = 0; j < n + m; j++) {
            if (Math.abs(reducedCosts[j]) > FLAT && isOnTemporaryBound(j)) {
                return true;
            }
        }
        return false;
    }

    /** Moves out each temporary bound beyond which sign × rates[j] × x[j] would grow. Returns whether there was one. */
    private boolean recede(double[] rates, double sign, double least) {
        boolean hasMoved = false;
        for (int j = 0; j < n + m; j++) {
            if (-sides[j] * sign * rates[j] > least && isOnTemporaryBound(j) && Math.abs(x[j]) < FARTHEST) {
                x[j] -= sides[j] * RECESSION * (1 + Math.abs(x[j]));
                hasMoved = true;
            }
        }
        if (hasMoved) {
            computeBasics();
        }
        return hasMoved;
    }

    private void perturb() {
        for (int j = 0; j < n + m; j++) {
            // Multiples of the golden ratio are spread evenly, and need no state.
            double share = (j + iterations) * 0.6180339887498949 % 1;
            reducedCosts[j] += positions[j] < 0 && !isOnTemporaryBound(j) ? sides[j] * PERTURBATION * share : 0;
        }
    }

    private boolean isCluttered() {
        return factors.updateCount() >= MOST_UPDATES || factors.updateSize() > 2 * (factors.factorSize() + m) + 500;
    }

    private void addColumn(int j, double factor, double[] dense) {
        if (j < n) {
            columns[j].addTo(dense, factor, 0, columns[j].size);
        } else {
            dense[j - n] += factor;
        }
    }

    private void locateBasics() {
        Arrays.fill(positions, 0, n + m, -1);
        for (int i = 0; i < m; i++) {
            positions[head[i]] = i;
        }
    }

    private void transpose() {
        for (SparseVector column : columns) {
            column.size = 0;
        }
        for (int i = 0; i < m; i++) {
            for (int k = 0; k < rows[i].size; k++) {
                columns[rows[i].indices[k]].add(i, rows[i].values[k]);
            }
            work += 4L * rows[i].size;
        }
        needsFactors = true;
    }

    private void take(int j, Simplex from, int source) {
        setBounds(j, from.lower[source], from.upper[source]);
        tolerances[j] = from.tolerances[source];
        x[j] = from.x[source];
        weights[j] = from.weights[source];
        sides[j] = from.sides[source];
        positions[j] = from.positions[source];
    }

    private void reserve(int rowCount) {
        if (rowCount <= rows.length) {
            return;
        }
        int room = rowCount + rowCount / 2;
        rows = Arrays.copyOf(rows, room);
        head = Arrays.copyOf(head, room);
        inverseRow = new double[room];
        entering = new double[room];
        spare = new double[room];
        lower = Arrays.copyOf(lower, n + room);
        upper = Arrays.copyOf(upper, n + room);
        tolerances = Arrays.copyOf(tolerances, n + room);
        x = Arrays.copyOf(x, n + room);
        reducedCosts = Arrays.copyOf(reducedCosts, n + room);
        exactCosts = Arrays.copyOf(exactCosts, n + room);
        weights = Arrays.copyOf(weights, n + room);
        sides = Arrays.copyOf(sides, n + room);
        positions = Arrays.copyOf(positions, n + room);
        pivotRow = new double[n + room];
        listed = new int[n + room];
        listedCount = 0;
        candidates = new int[n + room];
    }
}
