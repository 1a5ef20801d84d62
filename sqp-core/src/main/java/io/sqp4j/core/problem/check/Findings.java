package io.sqp4j.core.problem.check;

import io.sqp4j.DerivativeCheck;
import io.sqp4j.Problem;
import io.sqp4j.Problem.Derivative;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;

/** The mismatches at one point, put into words as they are found so that the result need not keep the problem. */
final class Findings implements DerivativeCheck {
    /** In place of a constraint: the objective, or a weighted sum of all the functions. */
    static final int OBJECTIVE = -1;

    static final int WEIGHTED_SUM = -2;

    /** One mistake can spoil millions of entries, and nobody reads more than this. */
    private static final int MOST_MISMATCHES = 100;

    private final double[] point;
    private final String rowKind;
    private final List<Mismatch> mismatches = new ArrayList<>();
    private String caveat = "";

    Findings(double[] point, String rowKind) {
        this.rowKind = rowKind;
        this.point = point.clone();
    }

    /** An entry of one function's first or second derivatives. */
    record Entry(Derivative derivative, int function, int row, int column) {
        String describe(Problem problem, String rowKind) {
            String owner = function == OBJECTIVE
                    ? "the objective"
                    : function == WEIGHTED_SUM
                            ? "the weighted sum (are all the weights applied?)"
                            : rowKind + " " + problem.constraintName(function);
            String by = owner + " by " + problem.variableName(column);
            return switch (derivative) {
                case GRADIENT -> "gradient entry " + column + ", " + by;
                case JACOBIAN -> "Jacobian entry (" + row + ", " + column + "), " + by;
                case HESSIAN ->
                    "Hessian entry (" + row + ", " + column + "), " + by + " and " + problem.variableName(row);
            };
        }
    }

    private record Found(
            Derivative derivative,
            OptionalInt constraint,
            int row,
            int column,
            double supplied,
            double estimate,
            boolean isMissingFromPattern,
            String name)
            implements Mismatch {
        @Override
        public String toString() {
            String claim = isMissingFromPattern ? "missing from the pattern" : "supplied " + supplied;
            return name + ": " + claim + ", but differences give " + estimate;
        }
    }

    void add(Problem problem, Entry entry, double supplied, double estimate, boolean isMissing) {
        if (!isFull()) {
            OptionalInt constraint = entry.function < 0 ? OptionalInt.empty() : OptionalInt.of(entry.function);
            String name = entry.describe(problem, rowKind);
            // Adding zero turns -0.0 into 0.0.
            mismatches.add(new Found(
                    entry.derivative, constraint, entry.row, entry.column, supplied + 0.0, estimate, isMissing, name));
        }
    }

    void noteUncheckedHessian() {
        caveat = " The Hessian was not checked, since that takes the gradient and the Jacobian.";
    }

    boolean isFull() {
        return mismatches.size() >= MOST_MISMATCHES;
    }

    @Override
    public List<Mismatch> mismatches() {
        return List.copyOf(mismatches);
    }

    @Override
    public double[] point() {
        return point.clone();
    }

    @Override
    public String toString() {
        if (mismatches.isEmpty()) {
            return "The derivatives agree with finite differences." + caveat;
        }
        StringBuilder text = new StringBuilder(isFull() ? "The first wrong derivatives:" : "Wrong derivatives:");
        for (Mismatch mismatch : mismatches) {
            text.append("\n  ").append(mismatch);
        }
        return text.toString();
    }
}
