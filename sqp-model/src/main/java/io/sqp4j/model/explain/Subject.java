package io.sqp4j.model.explain;

import io.sqp4j.Decision;
import io.sqp4j.Problem;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** A problem that is being explained: what is known of its rows, and how to pose it under other limits. */
public interface Subject {
    /** Returns the problem itself, to be evaluated. */
    Problem problem();

    /** Returns its bounds, less any that hold everywhere. The caller must not change them. */
    Limits limits();

    /** Returns the decisions in force. */
    List<Decision> decisions();

    /** Returns the integers with the bounds 0 and 1. Those bounds say what such a variable is, so they neither conflict nor move. */
    default BitSet binaries() {
        BitSet binaries = new BitSet();
        for (Decision decision : decisions()) {
            if (decision.kind() == Decision.Kind.MULTIPLE && decision.size() == 1) {
                for (int j : decision.variables()) {
                    binaries.set(j, limits().lower(j) == 0 && limits().upper(j) == 1);
                }
            }
        }
        return binaries;
    }

    /** Returns whether the functions may be called outside the variables' bounds. The user's own code has a promise that they are not. */
    boolean mayLeaveBounds();

    /** Returns for each variable a, if a row is known to be a times it plus terms that do not have it, and otherwise 0. */
    IntToDoubleFunction coefficients(int row);

    /** Returns whether every row that some limits bind is known to be convex on that side. */
    boolean isConvex(Limits limits);

    /**
     * Returns the problem of least violation under some limits. A slack variable for each elastic side follows the variables, and
     * their sum is the objective. A row for each elastic bound of a variable follows the rows.
     *
     * @param start the variables and then the slacks
     */
    Problem elastic(Limits limits, double[] start);

    /** Returns the problem with its own objective, under other limits that are all rigid. */
    Problem within(Limits limits);
}
