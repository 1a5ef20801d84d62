package io.sqp4j.core.service.result;

import io.sqp4j.Problem;
import io.sqp4j.Result.Violation;
import io.sqp4j.core.certificate.Snapshot;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A result's violated constraints, worst first. A limit can leave nearly every row violated, and naming and sorting them
 * would overrun it, so that waits until the list is read.
 */
final class Violations extends AbstractList<Violation> {
    /** A message names this many; the result lists them all. */
    private static final int MOST_NAMED = 5;

    private final int[] rows;
    private final double[] amounts;

    /** The name of each entry of the rows. */
    private final IntFunction<String> names;

    private volatile @Nullable List<RowViolation> sorted;

    /** A constraint that does not hold at a result's point. */
    private record RowViolation(int constraint, String name, double amount) implements Violation {}

    private Violations(int[] rows, double[] amounts, IntFunction<String> names) {
        this.rows = rows;
        this.amounts = amounts;
        this.names = names;
    }

    static List<Violation> at(
            Snapshot point, Problem problem, @Nullable IntFunction<String> lastingNames, double tolerance) {
        int[] found = new int[point.constraints.length];
        int count = 0;
        for (int i = 0; i < found.length; i++) {
            if (point.infeasibility(i) > tolerance) {
                found[count++] = i;
            }
        }
        if (count == 0) {
            return List.of();
        }
        int[] rows = Arrays.copyOf(found, count);
        double[] amounts = new double[count];
        for (int k = 0; k < count; k++) {
            amounts[k] = point.signedExcess(rows[k]);
        }
        return new Violations(rows, amounts, namesOf(rows, problem, lastingNames));
    }

    /** Returns the rows whose signed excess over their bounds is beyond a tolerance. */
    static List<Violation> beyond(double tolerance, double[] excess, Problem problem) {
        int[] rows = IntStream.range(0, excess.length)
                .filter(i -> Math.abs(excess[i]) > tolerance)
                .toArray();
        return new Violations(
                rows, Arrays.stream(rows).mapToDouble(i -> excess[i]).toArray(), namesOf(rows, problem, null));
    }

    @Override
    public Violation get(int index) {
        List<RowViolation> all = sorted;
        if (all == null) {
            all = IntStream.range(0, rows.length)
                    .mapToObj(k -> new RowViolation(rows[k], names.apply(k), amounts[k]))
                    .sorted(Comparator.comparingDouble((RowViolation row) -> Math.abs(row.amount))
                            .reversed())
                    .toList();
            sorted = all;
        }
        return all.get(index);
    }

    @Override
    public int size() {
        return rows.length;
    }

    /** A problem of the user's may be called only now, on the solving thread. */
    private static IntFunction<String> namesOf(
            int[] rows, Problem problem, @Nullable IntFunction<String> lastingNames) {
        if (lastingNames != null) {
            return k -> lastingNames.apply(rows[k]);
        }
        String[] names = Arrays.stream(rows).mapToObj(problem::constraintName).toArray(String[]::new);
        return k -> names[k];
    }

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
}
