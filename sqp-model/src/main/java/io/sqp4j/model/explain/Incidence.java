package io.sqp4j.model.explain;

import io.sqp4j.Sparsity;
import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.tape.Buckets;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Which variables each row has, and which rows only define a variable. */
final class Incidence {
    /** A row with more variables that it could define is taken for a budget over free weights. */
    private static final int MOST_CANDIDATES = 64;

    /** The rows that only define a variable. Each may use the variables of later ones, but not those of earlier ones. */
    final IntList definitions = new IntList(0);

    private final IntList definedVariables = new IntList(0);
    private final BitSet isDefinition = new BitSet();
    private final int variables;

    /** Null if the Jacobian is dense. */
    private final @Nullable Sparsity pattern;

    private final Buckets byRow;

    Incidence(Subject subject) {
        Limits limits = subject.limits();
        variables = limits.variables;
        pattern = limits.rows == 0 ? null : subject.problem().jacobianPattern();
        int[] rows = new int[pattern == null ? Math.multiplyExact(variables, limits.rows) : pattern.size()];
        for (int entry = 0; entry < rows.length; entry++) {
            rows[entry] = pattern == null ? entry / variables : pattern.row(entry);
        }
        byRow = new Buckets(rows, limits.rows);
        findDefinitions(subject, rows);
    }

    int entryCount() {
        return byRow.members.length;
    }

    /** Returns a row's places in the Jacobian. */
    int[] entriesOf(int row) {
        return Arrays.copyOfRange(byRow.members, byRow.start[row], byRow.start[row + 1]);
    }

    int column(int entry) {
        return pattern == null ? entry % variables : pattern.column(entry);
    }

    boolean isDefinition(int row) {
        return isDefinition.get(row);
    }

    /** Adds the definitions that the rows of some limits rest on, and returns the variables that any of them has. */
    BitSet addDefinitions(Limits limits, Limits original) {
        BitSet used = new BitSet();
        for (int row = 0; row < limits.rows; row++) {
            if (limits.binds(variables + row)) {
                markVariables(row, used);
            }
        }
        for (int k = 0; k < definitions.size(); k++) {
            if (used.get(definedVariables.get(k))) {
                int item = variables + definitions.get(k);
                limits.set(2 * item, original.lower(item));
                limits.set(2 * item + 1, original.upper(item));
                markVariables(definitions.get(k), used);
            }
        }
        return used;
    }

    private void markVariables(int row, BitSet used) {
        for (int k = byRow.start[row]; k < byRow.start[row + 1]; k++) {
            used.set(column(byRow.members[k]));
        }
    }

    /**
     * An equality defines a free variable that enters it linearly and is in no other equality, but those already set apart. So all
     * definitions hold together, whatever the other variables are. A row that fixes its only variable defines nothing.
     */
    private void findDefinitions(Subject subject, int[] rowOf) {
        Limits limits = subject.limits();
        BitSet isTaken = new BitSet();
        subject.decisions()
                .forEach(decision -> IntStream.of(decision.variables()).forEach(isTaken::set));
        for (int j = 0; j < variables; j++) {
            isTaken.set(j, isTaken.get(j) || limits.binds(j));
        }
        // Where one use is left, the XOR is its row.
        int[] uses = new int[variables];
        int[] rowsOf = new int[variables];
        for (int entry = 0; entry < rowOf.length; entry++) {
            if (limits.isEquality(variables + rowOf[entry])) {
                uses[column(entry)]++;
                rowsOf[column(entry)] ^= rowOf[entry];
            }
        }
        int[] candidates = new int[limits.rows];
        IntList pending = new IntList(0);
        IntConsumer offer = j -> {
            if (uses[j] == 1 && !isTaken.get(j)) {
                candidates[rowsOf[j]]++;
                pending.add(j);
            }
        };
        IntStream.range(0, variables).forEach(offer);
        for (int next = 0; next < pending.size(); next++) {
            int variable = pending.get(next);
            int row = rowsOf[variable];
            boolean mayDefine = uses[variable] == 1
                    && candidates[row] <= MOST_CANDIDATES
                    && byRow.start[row + 1] - byRow.start[row] > 1;
            if (mayDefine && isDefinedBy(subject, row, variable, j -> uses[j] == 1 && !isTaken.get(j))) {
                definitions.add(row);
                definedVariables.add(variable);
                isDefinition.set(row);
                for (int entry : entriesOf(row)) {
                    uses[column(entry)]--;
                    rowsOf[column(entry)] ^= row;
                    offer.accept(column(entry));
                }
            }
        }
    }

    /**
     * A row defines a variable that it singles out, as t = 2x - y does. So the variable has the coefficient ±1, and the row is no plain
     * sum, such as a budget. Of several candidates, it must stand alone against the others, as t does in t = x + y.
     */
    private boolean isDefinedBy(Subject subject, int row, int variable, IntPredicate isCandidate) {
        IntToDoubleFunction coefficients = subject.coefficients(row);
        double factor = coefficients.applyAsDouble(variable);
        int[] others = IntStream.of(entriesOf(row))
                .map(this::column)
                .filter(j -> j != variable)
                .toArray();
        boolean isHomogeneous = subject.limits().lower(variables + row) == 0;
        return Math.abs(factor) == 1
                && IntStream.of(others).anyMatch(j -> coefficients.applyAsDouble(j) != factor)
                && IntStream.of(others)
                        .filter(isCandidate)
                        .allMatch(j -> isHomogeneous && factor * coefficients.applyAsDouble(j) <= 0);
    }
}
