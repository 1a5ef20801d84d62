package io.sqp4j.core.run;

import io.sqp4j.InvalidOptionException;
import io.sqp4j.Result.Count;
import io.sqp4j.Result.TraceEntry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Records the rules that a solve uses, and is the one place where they can be switched off. An entry stands for all uses
 * of its rule in one attempt, so a long solve has no longer a trace than a short one.
 */
@SuppressWarnings("EnumOrdinal") // An array by ordinal is what an EnumMap holds, and this is asked in every iteration.
public final class Trace {
    /** A system property for tests and benchmarks, which is no part of the API: the labels of the rules to switch off. */
    public static final String SWITCH = "io.sqp4j.core.off";

    private static final Rule[] RULES = Rule.values();

    private final Statistics statistics;
    private final boolean[] isOff = new boolean[RULES.length];
    private final @Nullable Tally[] ofAttempt = new Tally[RULES.length];
    /** The first so many are in use. They outlast a solve, so that an iteration allocates nothing. */
    private final List<Tally> tallies = new ArrayList<>();

    private int used;

    Trace(Statistics statistics) {
        this.statistics = statistics;
        String labels = System.getProperty(SWITCH);
        for (String label : labels == null ? new String[0] : labels.split(",", -1)) {
            if (!label.isBlank()) {
                isOff[optional(label.strip()).ordinal()] = true;
            }
        }
    }

    /** Begins a solve. */
    void begin() {
        used = 0;
        Arrays.fill(ofAttempt, null);
    }

    public boolean isOn(Rule rule) {
        return !isOff[rule.ordinal()];
    }

    /** Returns whether a rule that is due may take effect, and if so records that. Ask it last in a condition. */
    public boolean uses(Rule rule) {
        if (isOn(rule)) {
            note(rule);
        }
        return isOn(rule);
    }

    public void note(Rule rule) {
        if (rule.kind == TraceEntry.Kind.ATTEMPT) {
            Arrays.fill(ofAttempt, null);
        }
        Tally tally = ofAttempt[rule.ordinal()];
        if (tally == null) {
            if (used == tallies.size()) {
                tallies.add(new Tally());
            }
            tally = tallies.get(used++);
            tally.rule = rule;
            tally.iteration = statistics.get(Count.ITERATIONS);
            tally.count = 0;
            ofAttempt[rule.ordinal()] = tally;
        }
        tally.count++;
    }

    /** Returns the entries of a solve that has ended. */
    public List<TraceEntry> entries() {
        TraceEntry[] entries = new TraceEntry[used];
        for (int k = 0; k < used; k++) {
            Tally tally = tallies.get(k);
            entries[k] = new Entry(tally.rule, tally.iteration, tally.count);
        }
        return List.of(entries);
    }

    private static Rule optional(String label) {
        for (Rule rule : RULES) {
            if (rule.label().equals(label) && rule.isOptional()) {
                return rule;
            }
        }
        throw new InvalidOptionException(SWITCH + " names " + label + ", which is no rule that can be switched off");
    }

    private static final class Tally {
        Rule rule = Rule.ACTIVE_SET;
        long iteration;
        long count;
    }

    private record Entry(Rule rule, long iteration, long count) implements TraceEntry {
        @Override
        public Kind kind() {
            return rule.kind;
        }

        @Override
        public String name() {
            return rule.label();
        }

        @Override
        public String toString() {
            return name() + " at " + iteration + (count > 1 ? " (" + count + " times)" : "");
        }
    }
}
