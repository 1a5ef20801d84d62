package io.sqp4j.core.run;

import io.sqp4j.Result.Count;
import io.sqp4j.Result.Phase;
import io.sqp4j.core.run.events.FlightEvents;
import java.util.Arrays;

/** The counts of one solve, and its time split into phases that do not overlap. */
@SuppressWarnings("EnumOrdinal") // Arrays by ordinal are what an EnumMap holds, without the boxing.
public final class Statistics {
    private static final int COUNTS = Count.values().length;
    private static final int PHASES = Phase.values().length;

    public final FlightEvents events = new FlightEvents();
    public final Trace trace = new Trace(this);

    private final long[] counts = new long[COUNTS];
    private final long[] nanos = new long[PHASES];
    private Phase phase = Phase.SETUP;
    private long phaseStart;

    /** Clears everything, and charges the time since {@code startNanos} to set-up. */
    public void start(long startNanos) {
        trace.begin();
        Arrays.fill(counts, 0);
        Arrays.fill(nanos, 0);
        phase = Phase.SETUP;
        phaseStart = startNanos;
    }

    /** Charges time to {@code next} from now on, and returns the phase to switch back to. */
    public Phase switchTo(Phase next) {
        long now = System.nanoTime();
        Phase previous = phase;
        nanos[previous.ordinal()] += now - phaseStart;
        phaseStart = now;
        phase = next;
        return previous;
    }

    public void add(Count count) {
        counts[count.ordinal()]++;
    }

    public void add(Count count, long times) {
        counts[count.ordinal()] += times;
    }

    public void factorizationBegins() {
        add(Count.FACTORIZATIONS);
        events.factorizationBegins();
    }

    public void factorizationEnds(int order, String backend, boolean rightInertia) {
        events.factorizationEnds(order, backend, rightInertia);
    }

    public long get(Count count) {
        return counts[count.ordinal()];
    }

    /** Returns a copy of the counts, by {@link Count} ordinal. */
    public long[] counts() {
        return counts.clone();
    }

    /** Returns a copy of the nanoseconds so far, by {@link Phase} ordinal. */
    public long[] nanos() {
        switchTo(phase);
        return nanos.clone();
    }
}
