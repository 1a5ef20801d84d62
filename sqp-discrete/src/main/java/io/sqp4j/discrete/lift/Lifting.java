package io.sqp4j.discrete.lift;

import io.sqp4j.discrete.atom.Curve;
import io.sqp4j.discrete.atom.LogSumExp;
import io.sqp4j.discrete.atom.Maximum;
import io.sqp4j.discrete.atom.Monomial;
import io.sqp4j.discrete.atom.Norm;
import io.sqp4j.discrete.atom.Perspective;
import io.sqp4j.discrete.atom.Product;
import io.sqp4j.discrete.atom.Univariate;
import io.sqp4j.discrete.form.Atom;
import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.form.Linear;
import io.sqp4j.spi.support.Checkpoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Gives each symbol that a form uses a column and an atom. Cuts on such separate terms are far stronger than cuts on their sum. */
final class Lifting {
    /** By the column of each term in the row that holds a norm up, the column of that norm. */
    final Map<Integer, Integer> normOfTerm = new HashMap<>();

    /** The columns of unknown functions. */
    final BitSet unknowns = new BitSet();

    private final Symbols symbols;
    private final Formulation form;
    private final Map<Integer, Linear> lifted = new HashMap<>();

    /** By variable, the first symbol that squares it. */
    private final Map<Integer, Integer> firstSquares = new HashMap<>();

    Lifting(Symbols symbols, Formulation form) {
        this.symbols = symbols;
        this.form = form;
    }

    /** Returns a constraint or the objective, given over symbols, as a form over columns. */
    Linear liftFunction(Linear symbolic) {
        return lift(symbolic, true);
    }

    private Linear lift(Linear symbolic, boolean isOutermost) {
        if (!symbolic.isFinite()) {
            return unknown(Interval.ALL);
        }
        Linear terms = SumsOfSquares.rewrite(symbolic, symbols);
        Linear.Builder sum = new Linear.Builder().plus(terms.constant);
        for (int k = 0; k < terms.size(); k++) {
            Checkpoint.reach(k);
            sum.add(terms.values[k], isOutermost ? liftOutermost(terms.indices[k]) : liftSymbol(terms.indices[k]));
        }
        return sum.build();
    }

    /**
     * Squares of one variable about different centres differ by a linear term, so one atom serves them all. Inside another
     * function they stay apart, since their ranges matter there.
     */
    private Linear liftOutermost(int index) {
        Symbols.Symbol symbol = symbols.at(index);
        Linear base = symbol != null && symbol.isPower(2) ? symbol.arguments().get(0) : null;
        if (base == null || base.size() != 1 || base.indices[0] >= symbols.variables) {
            return liftSymbol(index);
        }
        int first = firstSquares.computeIfAbsent(base.indices[0], variable -> index);
        Linear firstBase = Objects.requireNonNull(symbols.at(first)).arguments().get(0);
        // Both bases are ±(x + c).
        Linear shared = firstBase.times(firstBase.values[0]);
        double shift = base.constant * base.values[0] - shared.constant;
        return liftSymbol(first).plus(2 * shift, shared).plus(shift * shift);
    }

    private Linear liftSymbol(int index) {
        Symbols.Symbol symbol = symbols.at(index);
        Linear known = symbol == null ? Linear.column(index) : lifted.get(index);
        if (known != null || symbol == null) {
            return Objects.requireNonNull(known);
        }
        List<Linear> of = symbol.arguments();
        Linear column = switch (symbol.kind()) {
            case MONOMIAL -> monomial(of, symbol.exponents());
            case CURVE -> curve(symbol.curve(), of.get(0));
            case PERSPECTIVE -> perspective(symbol.curve(), argument(of.get(0)), argument(of.get(1)), Interval.ALL);
            case MAXIMUM -> {
                Linear a = argument(of.get(0));
                Linear b = argument(of.get(1));
                yield add(new Maximum(form.columnCount(), a, b));
            }
            case OTHER -> unknown(symbols.rangeOf(Linear.column(index)));
        };
        lifted.put(index, column);
        return column;
    }

    private Linear argument(Linear symbolic) {
        return inOneColumn(lift(symbolic, false));
    }

    private Linear inOneColumn(Linear terms) {
        if (terms.size() <= 1) {
            return terms;
        }
        double scale = 0;
        for (double value : terms.values) {
            scale = Math.max(scale, Math.abs(value));
        }
        int column = form.define(terms.plus(-terms.constant).dividedBy(scale));
        return Linear.column(column).times(scale).plus(terms.constant);
    }

    private Linear curve(Curve curve, Linear symbolic) {
        Linear whole = curve.equals(Curve.LOG)
                ? logSumExp(symbolic)
                : curve.equals(Curve.power(0.5)) ? norm(SumsOfSquares.rewrite(symbolic, symbols)) : null;
        if (whole != null) {
            return whole;
        }
        Linear s = argument(symbolic);
        if (s.size() == 0) {
            double value = curve.value(s.constant);
            return Double.isFinite(value) ? Linear.number(value) : unknown(Interval.ALL);
        }
        double atZero = curve.value(s.constant);
        double atOne = curve.value(s.constant + s.values[0]);
        if (form.isBinary(s.indices[0]) && Double.isFinite(atOne - atZero)) {
            return Linear.column(s.indices[0]).times(atOne - atZero).plus(atZero);
        }
        return add(new Univariate(form.columnCount(), curve, s));
    }

    /** Returns the root of a sum of squares and a constant, all positive, or null for any other form. */
    private @Nullable Linear norm(Linear square) {
        List<Linear> bases = argumentsIfAll(square, symbol -> symbol.isPower(2));
        if (bases == null) {
            return null;
        }
        Linear[] entries = new Linear[square.size() + (square.constant > 0 ? 1 : 0)];
        for (int k = 0; k < entries.length; k++) {
            entries[k] = k < square.size()
                    ? argument(bases.get(k)).times(Math.sqrt(square.values[k]))
                    : Linear.number(Math.sqrt(square.constant));
        }
        Linear norm = add(new Norm(form.columnCount(), entries));
        Linear.Builder row = new Linear.Builder().add(-1, norm);
        for (Linear entry : entries) {
            normOfTerm.put(form.columnCount(), norm.indices[0]);
            row.add(1, perspective(Curve.power(2), entry, norm, new Interval(-1, 1)));
        }
        form.addRow(row.build(), Double.NEGATIVE_INFINITY, 0);
        return norm;
    }

    private @Nullable Linear logSumExp(Linear sum) {
        List<Linear> powers = argumentsIfAll(
                sum,
                symbol -> symbol.kind() == Symbols.Kind.CURVE && symbol.curve().equals(Curve.EXP));
        if (powers == null) {
            return null;
        }
        Linear[] exponents = new Linear[sum.size() + (sum.constant > 0 ? 1 : 0)];
        for (int k = 0; k < exponents.length; k++) {
            exponents[k] = k < sum.size()
                    ? argument(powers.get(k)).plus(Math.log(sum.values[k]))
                    : Linear.number(Math.log(sum.constant));
        }
        return exponents.length == 1 ? exponents[0] : add(new LogSumExp(form.columnCount(), exponents));
    }

    /** Returns each term's argument, if nothing in a sum is negative and all its terms are symbols of one kind. */
    private @Nullable List<Linear> argumentsIfAll(Linear sum, Predicate<Symbols.Symbol> isOfKind) {
        List<Linear> arguments = new ArrayList<>();
        for (int k = 0; k < sum.size(); k++) {
            Symbols.Symbol symbol = symbols.at(sum.indices[k]);
            if (symbol == null || sum.values[k] < 0 || !isOfKind.test(symbol)) {
                return null;
            }
            arguments.add(symbol.arguments().get(0));
        }
        return sum.constant < 0 || arguments.isEmpty() ? null : arguments;
    }

    private Linear monomial(List<Linear> bases, List<Double> exponents) {
        int count = bases.size();
        if (count == 1) {
            return curve(Curve.power(exponents.get(0)), bases.get(0));
        }
        double[] powers = new double[count];
        boolean isPositive = true;
        int lead = 0;
        for (int k = 0; k < count; k++) {
            powers[k] = exponents.get(k);
            isPositive &= symbols.rangeOf(bases.get(k)).lower() >= 0;
            lead = powers[k] > powers[lead] ? k : lead;
        }
        if (count == 2
                && powers[0] + powers[1] == 1
                && symbols.rangeOf(bases.get(1 - lead)).lower() >= 0) {
            return perspective(
                    Curve.power(powers[lead]), argument(bases.get(lead)), argument(bases.get(1 - lead)), Interval.ALL);
        }
        if (isPositive && powers[lead] < 0) {
            Linear.Builder logarithm = new Linear.Builder();
            for (int k = 0; k < count; k++) {
                logarithm.add(powers[k], symbols.log(bases.get(k)));
            }
            return curve(Curve.EXP, logarithm.build());
        }
        if (isPositive && Monomial.tangentSides(powers) != 0) {
            Linear[] arguments = new Linear[count];
            Arrays.setAll(arguments, k -> argument(bases.get(k)));
            return add(new Monomial(form.columnCount(), arguments, powers));
        }
        Map<Linear, Double> rest = new HashMap<>();
        for (int k = 0; k < count; k++) {
            rest.put(bases.get(k), k == lead ? 0 : powers[k]);
        }
        Linear a = argument(symbols.monomial(Map.of(bases.get(lead), powers[lead])));
        Linear b = argument(symbols.monomial(rest));
        return a.size() == 0 || b.size() == 0 ? symbols.product(a, b) : add(new Product(form.columnCount(), a, b));
    }

    private Linear perspective(Curve curve, Linear s, Linear t, Interval ratios) {
        return add(new Perspective(form.columnCount(), curve, s, t, ratios));
    }

    private Linear add(Atom atom) {
        Interval range = atom.range(form.lower, form.upper);
        form.atoms.add(atom);
        // An infinite value means that the function is undefined, which the subproblems report.
        boolean isUsable = range.lower() < Double.POSITIVE_INFINITY && range.upper() > Double.NEGATIVE_INFINITY;
        return Linear.column(form.addColumn(isUsable ? range : Interval.ALL, false));
    }

    private Linear unknown(Interval range) {
        unknowns.set(form.columnCount());
        return Linear.column(form.addColumn(range, false));
    }
}
