package io.sqp4j.discrete.lift;

import io.sqp4j.Decision;
import io.sqp4j.discrete.form.Domain;
import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Implication;
import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.form.Linear;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * States every decision by integer columns, with implications that enforce it and, where bounds allow, rows that tighten the
 * relaxation. So the tree branches on integers alone.
 */
public final class Switches {
    /**
     * Half of a complementarity constraint: the binary is 0 with the variable on its bound, and 1 with sign × row ≤ 0.
     *
     * @param sign 1 for the lower bound, and -1 for the upper
     */
    public record Pair(int binary, int variable, double bound, int row, int sign) {
        public double variableGap(double[] x) {
            return sign * (x[variable] - bound);
        }

        public double rowGap(double[] constraintValues) {
            return sign * constraintValues[row];
        }
    }

    private record Lot(int count, int variable, double size) {}

    /** A binary that is 0 unless sign × variable ≥ least. The sign 0 stands for both. */
    private record OnOff(int binary, int variable, int sign, double least) {}

    private record Limit(Linear count, double most) {}

    /** The binary at place k is 1 if the nonzeros begin beyond member k. */
    private record Ordered(List<Integer> members, List<Integer> binaries) {}

    /** A larger M would only spoil the linear programs. */
    private static final double LARGEST_M = 1e9;

    private static final double INFINITY = Double.POSITIVE_INFINITY;

    public final List<Pair> pairs = new ArrayList<>();

    private final Statement statement;
    private final Formulation form;
    private final List<Lot> lots = new ArrayList<>();
    private final Map<Integer, OnOff> switches = new TreeMap<>();
    private final Map<Integer, Linear> isNonzero = new HashMap<>();
    private final List<Limit> limits = new ArrayList<>();
    private final List<Ordered> sets = new ArrayList<>();

    /** The constraint whose function each of some columns is. */
    private final Map<Integer, Integer> rowOfColumn = new TreeMap<>();

    /** Adds the decisions, given the constraints' functions over columns, or null where those are unknown. */
    Switches(Statement statement, Formulation form, @Nullable Linear[] bodies) {
        this.statement = statement;
        this.form = form;
        double[] least = new double[statement.variables];
        for (Decision decision : statement.decisions) {
            if (decision.kind() == Decision.Kind.SEMICONTINUOUS) {
                int j = decision.variables()[0];
                least[j] = Math.max(least[j], decision.size());
            }
        }
        for (Decision decision : statement.decisions) {
            int[] members = decision.variables();
            switch (decision.kind()) {
                case MULTIPLE -> addLot(members[0], decision.size());
                case SEMICONTINUOUS -> switchOf(members[0], least[members[0]]);
                case CARDINALITY -> addLimit(members, decision.size(), least);
                case SOS2 -> addOrdered(members);
                case COMPLEMENTARITY -> addPairs(members[0], decision.constraint(), bodies[decision.constraint()]);
            }
        }
    }

    /** Returns the bounds that the integer columns of a domain leave the user's problem, or null if they cross. */
    public @Nullable Box boxOf(Domain domain) {
        Box box = new Box(statement);
        boolean isFeasible = true;
        for (int j = 0; j < statement.variables; j++) {
            isFeasible &= !form.isInteger[j] || box.restrict(j, domain.lower[j], domain.upper[j]);
        }
        for (Lot lot : lots) {
            isFeasible &=
                    box.restrict(lot.variable, lot.size * domain.lower[lot.count], lot.size * domain.upper[lot.count]);
        }
        for (Implication implication : form.implications) {
            Integer row = rowOfColumn.get(implication.column());
            int index = row == null ? implication.column() : statement.variables + row;
            isFeasible &=
                    !implication.isInForce(domain) || box.restrict(index, implication.lower(), implication.upper());
        }
        return isFeasible ? box : null;
    }

    /**
     * Returns a value for each integer column that goes with a point of the user's problem. They are whole if the point meets the
     * decisions within a tolerance, and otherwise say which way it leans. Columns of atoms are left at 0.
     */
    public double[] columnsAt(double[] x, double[] constraintValues, Domain domain, double tolerance) {
        double[] values = Arrays.copyOf(x, form.columnCount());
        rowOfColumn.forEach((column, row) -> values[column] = constraintValues[row]);
        for (Lot lot : lots) {
            values[lot.count] = x[lot.variable] / lot.size;
        }
        for (OnOff on : switches.values()) {
            double size = sizeOf(on, x);
            values[on.binary] = size <= Math.min(tolerance, on.least > 0 ? on.least / 2 : INFINITY)
                    ? 0
                    : size >= on.least - tolerance ? 1 : fractional(size / on.least);
        }
        for (Pair pair : pairs) {
            double off = pair.variableGap(x);
            double row = pair.rowGap(constraintValues);
            values[pair.binary] =
                    Math.min(off, row) <= tolerance ? (off <= row ? 0 : 1) : fractional(off / (off + row));
        }
        for (Ordered set : sets) {
            lean(set, x, tolerance, values);
        }
        keepWithin(domain, values);
        for (Limit limit : limits) {
            if (limit.count.at(values) > limit.most) {
                lean(limit, x, values);
            }
        }
        keepWithin(domain, values);
        return values;
    }

    /** Fixes each pair that a point holds on one side alone, and returns those that are still open, with both sides near 0. */
    public List<Pair> fixSettledPairs(double[] x, double[] constraintValues, Domain domain, double near) {
        List<Pair> open = new ArrayList<>();
        for (Pair pair : pairs) {
            int side = pair.variableGap(x) <= pair.rowGap(constraintValues) ? 0 : 1;
            if (Math.max(pair.variableGap(x), pair.rowGap(constraintValues)) > near) {
                domain.restrict(pair.binary, side, side);
            } else if (!domain.isFixed(pair.binary)) {
                open.add(pair);
            }
        }
        return open;
    }

    private void keepWithin(Domain domain, double[] values) {
        for (int j = 0; j < values.length; j++) {
            values[j] = form.isInteger[j] ? domain.rangeOf(j).clamp(values[j]) : values[j];
        }
    }

    private static double sizeOf(OnOff on, double[] x) {
        return on.sign == 0 ? Math.abs(x[on.variable]) : on.sign * x[on.variable];
    }

    private static double fractional(double share) {
        return Double.isNaN(share) ? 0.5 : Math.max(0.01, Math.min(share, 0.99));
    }

    /** Too many are nonzero, and the largest are the likeliest to stay. */
    private void lean(Limit limit, double[] x, double[] values) {
        double total = 0;
        for (int binary : limit.count.indices) {
            total += Math.max(0, sizeOf(Objects.requireNonNull(switches.get(binary)), x));
        }
        for (int binary : limit.count.indices) {
            double size = sizeOf(Objects.requireNonNull(switches.get(binary)), x);
            values[binary] = values[binary] == 0 ? 0 : fractional(size / (size + total / (limit.most + 1)));
        }
    }

    private static void lean(Ordered set, double[] x, double tolerance, double[] values) {
        int first = -1;
        int last = -1;
        double total = 0;
        for (int k = 0; k < set.members.size(); k++) {
            double size = Math.abs(x[set.members.get(k)]);
            first = first < 0 && size > tolerance ? k : first;
            last = size > tolerance ? k : last;
            total += size;
        }
        double beyond = total;
        for (int k = 0; k < set.binaries.size(); k++) {
            beyond -= Math.abs(x[set.members.get(k)]);
            double share = (beyond - Math.abs(x[set.members.get(k + 1)]) / 2) / total;
            values[set.binaries.get(k)] = k < first ? 1 : k + 2 > last ? 0 : fractional(share);
        }
    }

    private void addLot(int variable, double size) {
        if (size != 1) {
            int count = form.addColumn(new Interval(form.lower[variable] / size, form.upper[variable] / size), true);
            form.addRow(Linear.column(variable).dividedBy(size).plus(-1, Linear.column(count)), 0, 0);
            lots.add(new Lot(count, variable, size));
        }
    }

    /** Returns a form that is 1 if a variable may be nonzero, and otherwise 0. */
    private Linear switchOf(int variable, double least) {
        Linear known = isNonzero.get(variable);
        if (known != null) {
            return known;
        }
        Linear up = Linear.number(0);
        Linear down = up;
        if (least == 0) {
            up = addSwitch(variable, 0, 0);
            down = up;
        } else {
            up = statement.upper[variable] > 0 ? addSwitch(variable, 1, least) : up;
            down = statement.lower[variable] < 0 ? addSwitch(variable, -1, least) : down;
        }
        Linear x = Linear.column(variable);
        addBigM(x.plus(least, down), form.upper[variable], up);
        addBigM(x.times(-1).plus(least, up), -form.lower[variable], down);
        Linear either = least == 0 ? up : up.plus(1, down);
        if (either.size() > 1) {
            form.addRow(either, -INFINITY, 1);
        }
        isNonzero.put(variable, either);
        return either;
    }

    private Linear addSwitch(int variable, int sign, double least) {
        int binary = addBinary();
        switches.put(binary, new OnOff(binary, variable, sign, least));
        imply(binary, 0, variable, sign > 0 ? -INFINITY : 0, sign < 0 ? INFINITY : 0);
        if (sign != 0) {
            imply(binary, 1, variable, sign > 0 ? least : -INFINITY, sign > 0 ? INFINITY : -least);
        }
        return Linear.column(binary);
    }

    private void addLimit(int[] members, double most, double[] least) {
        if (most < members.length) {
            Linear.Builder count = new Linear.Builder();
            for (int j : members) {
                count.add(1, switchOf(j, least[j]));
            }
            limits.add(new Limit(count.build(), most));
            form.addRow(count.build(), -INFINITY, most);
        }
    }

    /** A branch on one of these binaries splits the set in two, as Beale and Tomlin (1970) do. */
    private void addOrdered(int[] members) {
        List<Integer> binaries = new ArrayList<>();
        for (int k = 0; k + 2 < members.length; k++) {
            binaries.add(addBinary());
            imply(binaries.get(k), 1, members[k], 0, 0);
            imply(binaries.get(k), 0, members[k + 2], 0, 0);
            if (k > 0) {
                form.addRow(Linear.column(binaries.get(k)).plus(-1, Linear.column(binaries.get(k - 1))), -INFINITY, 0);
            }
        }
        for (int k = 0; k < members.length && !binaries.isEmpty(); k++) {
            Linear reached = k < 2 ? Linear.number(1) : Linear.column(binaries.get(k - 2));
            Linear on = k < binaries.size() ? reached.plus(-1, Linear.column(binaries.get(k))) : reached;
            addBigM(Linear.column(members[k]), form.upper[members[k]], on);
            addBigM(Linear.column(members[k]).times(-1), -form.lower[members[k]], on);
        }
        sets.add(new Ordered(Arrays.stream(members).boxed().toList(), binaries));
    }

    private void addPairs(int variable, int row, @Nullable Linear body) {
        int index = statement.variables + row;
        int column = form.addColumn(new Interval(statement.lower[index], statement.upper[index]), false);
        rowOfColumn.put(column, row);
        if (body != null) {
            Interval range = body.over(form.lower, form.upper);
            form.lower[column] = form.upper[column] < range.lower()
                    ? form.lower[column]
                    : Math.max(form.lower[column], range.lower());
            form.upper[column] = Math.max(form.lower[column], Math.min(form.upper[column], range.upper()));
            form.addRow(body.plus(-1, Linear.column(column)), 0, 0);
            form.definitions.put(column, body);
        }
        for (int sign = 1; sign >= -1; sign -= 2) {
            double bound = sign > 0 ? statement.lower[variable] : statement.upper[variable];
            if ((sign > 0 ? statement.upper[index] : -statement.lower[index]) <= 0) {
                continue;
            }
            int binary = addBinary();
            imply(binary, 1, column, sign > 0 ? -INFINITY : 0, sign > 0 ? 0 : INFINITY);
            if (Double.isInfinite(bound)) {
                form.lower[binary] = 1;
                continue;
            }
            imply(binary, 0, variable, bound, bound);
            Linear off = Linear.column(variable).plus(-bound).times(sign);
            Linear value = Linear.column(column).times(sign);
            addBigM(off, off.greatest(form.lower, form.upper), Linear.column(binary));
            addBigM(
                    value,
                    value.greatest(form.lower, form.upper),
                    Linear.column(binary).times(-1).plus(1));
            pairs.add(new Pair(binary, variable, bound, row, sign));
        }
    }

    /** Adds body ≤ most × on, unless that says nothing or the number is too large. */
    private void addBigM(Linear body, double most, Linear on) {
        Linear row = body.plus(on.size() == 0 ? 0 : -Math.max(0, most), on);
        if ((on.size() == 0 || most < LARGEST_M) && row.size() > 1) {
            form.addRow(row, -INFINITY, 0);
        }
    }

    private int addBinary() {
        return form.addColumn(new Interval(0, 1), true);
    }

    private void imply(int binary, int value, int column, double lower, double upper) {
        form.implications.add(new Implication(binary, value, column, lower, upper));
    }
}
