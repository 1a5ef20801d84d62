package io.sqp4j.discrete.form;

import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;
import java.util.List;

/** The bounds of every column at a node, with a trail by which they are taken back. Others only read the arrays. */
public final class Domain {
    /** A column this near a whole number counts as integral. */
    public static final double INTEGRALITY = 1e-6;

    /** A continuous range must shrink by this share, or two rows could shave each other's bounds without end. */
    private static final double LEAST_GAIN = 0.05;

    /** A derived bound beyond this would only spoil a linear program. */
    private static final double LARGEST = 1e10;

    private static final int VISITS_PER_PROPAGATOR = 20;

    public final double[] lower;
    public final double[] upper;

    /** The violation that a feasible point may have. */
    final double tolerance;

    private final boolean[] isInteger;
    private final Linear objective;
    private final Propagator[] propagators;
    private final int[] lengths;
    private final int[][] watchers;
    private final int[] queue;
    private final boolean[] isQueued;
    private int first;
    private int queued;
    private int[] trailColumns = new int[64];
    private double[] trailBounds = new double[128];
    private int trailSize;
    private double cutoff = Double.POSITIVE_INFINITY;
    private int longestRow = Integer.MAX_VALUE;
    private long work;

    /** Makes the domain of the root, with nothing to propagate yet. */
    public Domain(Formulation form) {
        int columns = form.columnCount();
        lower = Arrays.copyOf(form.lower, columns);
        upper = Arrays.copyOf(form.upper, columns);
        isInteger = form.isInteger;
        tolerance = form.tolerance;
        objective = form.objective;
        List<Propagator> all = form.propagators();
        propagators = all.toArray(new Propagator[0]);
        lengths = new int[propagators.length];
        queue = new int[propagators.length];
        isQueued = new boolean[propagators.length];
        int[] counts = new int[columns];
        for (Propagator propagator : propagators) {
            for (int j : propagator.columns()) {
                counts[j]++;
            }
        }
        watchers = new int[columns][];
        for (int j = 0; j < columns; j++) {
            watchers[j] = new int[counts[j]];
        }
        for (int p = 0; p < propagators.length; p++) {
            Checkpoint.reach(p);
            for (int j : propagators[p].columns()) {
                watchers[j][--counts[j]] = p;
                lengths[p]++;
            }
        }
    }

    public boolean isInteger(int column) {
        return isInteger[column];
    }

    public boolean isFixed(int column) {
        return lower[column] == upper[column];
    }

    public Interval rangeOf(int column) {
        return new Interval(lower[column], upper[column]);
    }

    public Interval rangeOf(Linear form) {
        return form.over(lower, upper);
    }

    /** Returns whether some relation has just two given columns. */
    boolean areLinked(int column, int other) {
        for (int p : watchers[column]) {
            if (lengths[p] == 2
                    && (propagators[p].columns()[0] == other || propagators[p].columns()[1] == other)) {
                return true;
            }
        }
        return false;
    }

    /** Lets propagation drop the points whose objective is above a value. */
    public void setCutoff(double value) {
        cutoff = value;
    }

    /** Lets propagation pass over rows with more entries, which cost much and seldom narrow anything. */
    public void setLongestRow(int entries) {
        longestRow = entries;
    }

    public long work() {
        return work;
    }

    public int mark() {
        return trailSize;
    }

    /** Returns the column that was changed at a mark. */
    public int changedAt(int mark) {
        return trailColumns[mark];
    }

    public void undo(int mark) {
        for (; trailSize > mark; trailSize--) {
            int column = trailColumns[trailSize - 1];
            lower[column] = trailBounds[2 * trailSize - 2];
            upper[column] = trailBounds[2 * trailSize - 1];
        }
        while (queued > 0) {
            next();
        }
    }

    /** Keeps a column within a range, and returns false if that leaves it no value. */
    public boolean restrict(int column, double low, double high) {
        double from = Math.max(lower[column], isInteger[column] ? Math.ceil(low - INTEGRALITY) : low);
        double to = Math.min(upper[column], isInteger[column] ? Math.floor(high + INTEGRALITY) : high);
        if (from > to) {
            if (isInteger[column] || !(from - to <= tolerance * Math.max(1, Math.min(Math.abs(from), Math.abs(to))))) {
                return false;
            }
            from = Math.min(from, upper[column]);
            to = from;
        }
        if (from > lower[column] || to < upper[column]) {
            record(column);
            lower[column] = from + 0.0;
            upper[column] = to + 0.0;
            for (int propagator : watchers[column]) {
                enqueue(propagator);
            }
        }
        return true;
    }

    /** Does as {@link #restrict}, but only with the sides that gain enough. */
    public boolean narrow(int column, double low, double high) {
        double width = upper[column] - lower[column];
        double size = Math.min(Math.abs(lower[column]), Math.abs(upper[column]));
        double gain = isInteger[column] && width < 1 / LEAST_GAIN
                ? 0
                : LEAST_GAIN * (Double.isFinite(width) ? width : Double.isFinite(size) ? Math.max(1, size) : 0);
        boolean raises = low > lower[column] + gain && (Math.abs(low) < LARGEST || low > upper[column]);
        boolean lowers = high < upper[column] - gain && (Math.abs(high) < LARGEST || high < lower[column]);
        return (!raises && !lowers) || restrict(column, raises ? low : lower[column], lowers ? high : upper[column]);
    }

    /** Narrows the one column of a form, if it has one, so that the form lies in a range that was computed with round-off. */
    public boolean narrow(Linear form, Interval range) {
        double low = range.lower() - 1e-12 * (Math.abs(range.lower()) + Math.abs(form.constant));
        double high = range.upper() + 1e-12 * (Math.abs(range.upper()) + Math.abs(form.constant));
        if (form.size() == 0) {
            return true;
        }
        double a = form.values[0];
        return narrow(
                form.indices[0],
                ((a > 0 ? low : high) - form.constant) / a,
                ((a > 0 ? high : low) - form.constant) / a);
    }

    public boolean propagateAll() {
        for (int p = 0; p < propagators.length; p++) {
            enqueue(p);
        }
        return propagate();
    }

    /** Follows the changes since the last call, and returns false if no point is left. */
    public boolean propagate() {
        boolean isFeasible = drain();
        if (isFeasible && cutoff < Double.POSITIVE_INFINITY) {
            work += 6L * objective.size();
            isFeasible = Row.keepBelow(objective, 1, cutoff - objective.constant, this) && drain();
        }
        return isFeasible;
    }

    private boolean drain() {
        boolean isFeasible = true;
        for (long visits = (long) VISITS_PER_PROPAGATOR * propagators.length; queued > 0; visits--) {
            Checkpoint.reach((int) visits);
            int p = next();
            if (isFeasible && visits > 0 && lengths[p] <= longestRow) {
                work += 8L * lengths[p] + 40;
                isFeasible = propagators[p].propagate(this);
            }
        }
        return isFeasible;
    }

    private void enqueue(int propagator) {
        if (!isQueued[propagator]) {
            isQueued[propagator] = true;
            queue[(first + queued++) % queue.length] = propagator;
        }
    }

    private int next() {
        int propagator = queue[first];
        isQueued[propagator] = false;
        first = (first + 1) % queue.length;
        queued--;
        return propagator;
    }

    private void record(int column) {
        if (trailSize == trailColumns.length) {
            trailColumns = Arrays.copyOf(trailColumns, 2 * trailSize);
            trailBounds = Arrays.copyOf(trailBounds, 4 * trailSize);
        }
        trailBounds[2 * trailSize] = lower[column];
        trailBounds[2 * trailSize + 1] = upper[column];
        trailColumns[trailSize++] = column;
    }
}
