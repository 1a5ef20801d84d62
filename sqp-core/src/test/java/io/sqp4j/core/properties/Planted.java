package io.sqp4j.core.properties;

import static io.sqp4j.core.properties.Affine.text;
import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.List;

/**
 * A convex problem in variables u, all of whose numbers are near 1, with the answer that it was built around. The objective is strongly
 * convex, so that answer is the only one.
 *
 * @param answer the solution, or if the problem is infeasible, that of all rows but the last
 */
@SuppressWarnings("ArrayRecordComponent")
record Planted(
        List<Term> objective, List<Row> rows, List<Range> bounds, double[] start, double[] answer, boolean isFeasible) {

    record Range(double lower, double upper) {
        static final Range OPEN = new Range(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

        /** Returns how far a value lies outside; negative inside, and NaN for NaN. */
        double excess(double value) {
            return Math.max(lower - value, value - upper);
        }

        double clamp(double value) {
            return Math.max(lower, Math.min(upper, value));
        }

        String around(String what) {
            return (Double.isFinite(lower) ? text(lower) + " <= " : "")
                    + what
                    + (Double.isFinite(upper) ? " <= " + text(upper) : "");
        }
    }

    /** A constraint, with its Lagrange multiplier at the answer. */
    record Row(List<Term> terms, Range range, double multiplier) {
        double excess(double[] u) {
            return range.excess(Term.sum(terms, u));
        }
    }

    int size() {
        return answer.length;
    }

    /** Returns the variable that has no bounds and occurs only in a square of its own. */
    int loner() {
        return size() - 1;
    }

    Planted startingAt(double[] u) {
        return new Planted(objective, rows, bounds, u, answer, isFeasible);
    }

    /** Returns the largest excess of a row, or 0. */
    double violation(double[] u) {
        return rows.stream().mapToDouble(row -> row.excess(u)).reduce(0, Math::max);
    }

    /** Returns how far the objective is above its minimum, over 1 plus the size of that. */
    double loss(double[] u) {
        double least = Term.sum(objective, answer);
        return (Term.sum(objective, u) - least) / (1 + Math.abs(least));
    }

    /** A lower bound on exp leaves the feasible set convex, but the violation may then have other local minima. */
    boolean hasConvexViolation() {
        return rows.stream()
                .noneMatch(row -> row.terms().get(0).shape() == Term.Shape.EXP
                        && Double.isFinite(row.range().lower()));
    }

    static String inWords(double[] point) {
        return Arrays.stream(point).mapToObj(Affine::text).collect(joining(", ", "(", ")"));
    }

    @Override
    public String toString() {
        StringBuilder words = new StringBuilder("  minimise " + Term.inWords(objective));
        for (int i = 0; i < rows.size(); i++) {
            Row row = rows.get(i);
            words.append("\n  c" + i + ": " + row.range().around(Term.inWords(row.terms())));
            words.append(row.multiplier() == 0 ? "" : ", multiplier " + text(row.multiplier()));
        }
        for (int j = 0; j < size(); j++) {
            words.append(
                    bounds.get(j).equals(Range.OPEN)
                            ? ""
                            : "\n  " + bounds.get(j).around("u" + j));
        }
        return words + "\n  from u = " + inWords(start)
                + (isFeasible ? "; the answer is " + inWords(answer) : "; it is infeasible");
    }
}
