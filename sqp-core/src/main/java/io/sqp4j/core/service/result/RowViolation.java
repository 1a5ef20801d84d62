package io.sqp4j.core.service.result;

import io.sqp4j.Result.Violation;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/** A constraint that does not hold at a result's point. */
record RowViolation(int constraint, String name, double amount) implements Violation, Comparable<RowViolation> {
    /** A message names this many; the result lists them all. */
    private static final int MOST_NAMED = 5;

    static String describe(List<Violation> violations) {
        StringJoiner text = new StringJoiner("; ", "At fault: ", ".");
        for (Violation violation : violations.subList(0, Math.min(MOST_NAMED, violations.size()))) {
            String side = violation.amount() < 0 ? "below its lower" : "above its upper";
            text.add(String.format(
                    Locale.ROOT, "%s is %.3g %s bound", violation.name(), Math.abs(violation.amount()), side));
        }
        if (violations.size() > MOST_NAMED) {
            text.add("and " + (violations.size() - MOST_NAMED) + " more");
        }
        return text.toString();
    }

    @Override
    public int compareTo(RowViolation other) {
        return Double.compare(Math.abs(other.amount), Math.abs(amount));
    }
}
