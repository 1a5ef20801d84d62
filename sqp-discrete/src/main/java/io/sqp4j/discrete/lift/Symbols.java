package io.sqp4j.discrete.lift;

import io.sqp4j.discrete.atom.Curve;
import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.form.Linear;
import io.sqp4j.spi.support.ModelAlgebra;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads expressions into linear forms over the variables and over symbols, each of which stands for one nonlinear term. Products
 * and powers are merged on the way, so that x² / y or t log(1 + x / t) is known however it was spelt.
 */
final class Symbols implements ModelAlgebra.Reader<Linear> {
    enum Kind {
        MONOMIAL,
        CURVE,
        PERSPECTIVE,
        MAXIMUM,
        OTHER
    }

    /** A monomial has an exponent for each argument. Only a curve and a perspective use the curve. */
    record Symbol(Kind kind, List<Linear> arguments, List<Double> exponents, Curve curve) {
        boolean isPower(double exponent) {
            return exponents.size() == 1 && exponents.get(0) == exponent;
        }

        boolean isQuadratic() {
            return isPower(2) || exponents.equals(List.of(1.0, 1.0));
        }
    }

    /** Deeper terms count as unknown functions, so that no later recursion can overflow the stack. */
    private static final int DEEPEST = 100;

    private static final Comparator<Linear> ORDER =
            Comparator.<Linear>comparingInt(base -> base.indices[0]).thenComparingInt(Linear::hashCode);

    final int variables;

    private final List<Symbol> symbols = new ArrayList<>();
    private final Map<Symbol, Integer> known = new HashMap<>();
    private double[] lower;
    private double[] upper;
    private int[] depths;

    Symbols(Formulation form) {
        variables = form.columnCount();
        lower = Arrays.copyOf(form.lower, variables + 1);
        upper = Arrays.copyOf(form.upper, variables + 1);
        depths = new int[variables + 1];
    }

    /** Returns the symbol with an index, or null for a variable. */
    @Nullable
    Symbol at(int index) {
        return index < variables ? null : symbols.get(index - variables);
    }

    /** Returns the symbol that a form is a multiple of, or null. */
    @Nullable
    Symbol soleSymbolOf(Linear form) {
        return form.size() == 1 && form.constant == 0 ? at(form.indices[0]) : null;
    }

    Interval rangeOf(Linear form) {
        return form.over(lower, upper);
    }

    @Override
    public Linear variable(int index) {
        return lower[index] == upper[index] ? Linear.number(lower[index]) : Linear.column(index);
    }

    @Override
    public Linear sum(double constant, double[] coefficients, List<Linear> terms) {
        Linear.Builder sum = new Linear.Builder().plus(constant);
        for (int k = 0; k < coefficients.length; k++) {
            sum.add(coefficients[k], terms.get(k));
        }
        return sum.build();
    }

    @Override
    public Linear product(Linear a, Linear b) {
        if (a.size() == 0 || b.size() == 0) {
            return a.size() == 0 ? b.times(a.constant) : a.times(b.constant);
        }
        for (int turn = 0; turn < 2; turn++) {
            Linear inner = turn == 0 ? a : b;
            Linear factor = turn == 0 ? b : a;
            Symbol sole = soleSymbolOf(inner);
            if (sole != null && sole.kind == Kind.CURVE && sole.curve.equals(Curve.LOG)) {
                Linear s = sole.arguments.get(0);
                if (s.dividedBy(s.values[0]).equals(factor.dividedBy(factor.values[0]))) {
                    return curve(Curve.ENTROPY, s).times(inner.values[0] * factor.values[0] / s.values[0]);
                }
            }
            if (rangeOf(factor).lower() >= 0 && dividesBy(inner, normalised(factor), true)) {
                return distributed(inner, normalised(factor)).times(Math.abs(factor.values[0]));
            }
        }
        return merged(a, b);
    }

    @Override
    public Linear quotient(Linear a, Linear b) {
        if (a.size() > 0 && b.size() > 0) {
            double ratio = a.values[0] / b.values[0];
            // (r b + c) / b is r + c / b, which has a curvature where the quotient shows none.
            if (a.plus(-a.constant)
                    .dividedBy(a.values[0])
                    .equals(b.plus(-b.constant).dividedBy(b.values[0]))) {
                return power(b, -1).times(a.constant - ratio * b.constant).plus(ratio);
            }
        }
        return product(a, power(b, -1));
    }

    @Override
    public Linear power(Linear base, double exponent) {
        if (base.size() == 0 || exponent == 0) {
            return Linear.number(Math.pow(base.constant, exponent));
        }
        Map<Linear, Double> factors = new HashMap<>();
        double scale = collect(base, factors);
        boolean distributes = scale > 0;
        for (Linear factor : factors.keySet()) {
            distributes &= rangeOf(factor).lower() >= 0;
        }
        if (!distributes && exponent % 1 != 0) {
            return monomial(Map.of(normalised(base), exponent)).times(Math.pow(Math.abs(base.values[0]), exponent));
        }
        factors.replaceAll((factor, own) -> own * exponent);
        return monomial(factors).times(Math.pow(scale, exponent));
    }

    @Override
    public Linear exp(Linear a) {
        return curve(Curve.EXP, a);
    }

    @Override
    public Linear log(Linear a) {
        return curve(Curve.LOG, a);
    }

    @Override
    public Linear abs(Linear a) {
        return curve(Curve.ABS, a);
    }

    @Override
    public Linear max(Linear a, Linear b) {
        Interval range = new Interval(
                Math.max(rangeOf(a).lower(), rangeOf(b).lower()),
                Math.max(rangeOf(a).upper(), rangeOf(b).upper()));
        return intern(new Symbol(Kind.MAXIMUM, List.of(a, b), List.of(), Curve.ABS), range);
    }

    @Override
    public Linear other(double low, double high) {
        return add(new Symbol(Kind.OTHER, List.of(), List.of(), Curve.ABS), new Interval(low, high), 0);
    }

    /** Returns the product of some bases to their powers. */
    Linear monomial(Map<Linear, Double> factors) {
        List<Linear> bases = new ArrayList<>(factors.keySet());
        bases.removeIf(base -> factors.getOrDefault(base, 0.0) == 0);
        bases.sort(ORDER);
        List<Double> exponents = new ArrayList<>();
        Interval range = new Interval(1, 1);
        for (Linear base : bases) {
            double exponent = factors.getOrDefault(base, 0.0);
            exponents.add(exponent);
            range = range.times(
                    exponent == 1 ? rangeOf(base) : Curve.power(exponent).range(rangeOf(base)));
        }
        if (bases.isEmpty() || exponents.equals(List.of(1.0))) {
            return bases.isEmpty() ? Linear.number(1) : bases.get(0);
        }
        return intern(new Symbol(Kind.MONOMIAL, bases, exponents, Curve.ABS), range);
    }

    private Linear curve(Curve curve, Linear a) {
        return a.size() == 0
                ? Linear.number(curve.value(a.constant))
                : intern(new Symbol(Kind.CURVE, List.of(a), List.of(), curve), curve.range(rangeOf(a)));
    }

    private Linear merged(Linear a, Linear b) {
        Map<Linear, Double> factors = new HashMap<>();
        double scale = collect(a, factors) * collect(b, factors);
        return monomial(factors).times(scale);
    }

    /** Adds the exponents of a form's factors to a map, and returns its numerical factor. */
    private double collect(Linear form, Map<Linear, Double> factors) {
        Symbol sole = soleSymbolOf(form);
        if (sole != null && sole.kind == Kind.MONOMIAL) {
            for (int k = 0; k < sole.arguments.size(); k++) {
                factors.merge(sole.arguments.get(k), sole.exponents.get(k), Double::sum);
            }
            return form.values[0];
        }
        // A base keeps the sign that makes it positive, if one does.
        double scale = Math.abs(form.values[0]);
        Interval range = rangeOf(form);
        scale = range.lower() >= 0 ? scale : range.upper() <= 0 ? -scale : form.values[0];
        factors.merge(form.dividedBy(scale), 1.0, Double::sum);
        return scale;
    }

    private static Linear normalised(Linear form) {
        return form.dividedBy(Math.abs(form.values[0]));
    }

    /** Returns whether a term of a form, or of the argument of a curve in it, has t in its denominator. */
    private boolean dividesBy(Linear form, Linear t, boolean looksInside) {
        for (int index : form.indices) {
            Symbol symbol = at(index);
            int place = symbol == null || symbol.kind != Kind.MONOMIAL ? -1 : symbol.arguments.indexOf(t);
            if (symbol != null
                    && ((place >= 0 && symbol.exponents.get(place) < 0) || (looksInside && isCurveOver(symbol, t)))) {
                return true;
            }
        }
        return false;
    }

    private boolean isCurveOver(Symbol symbol, Linear t) {
        return symbol.arguments.size() == 1 && dividesBy(symbol.arguments.get(0), t, false);
    }

    /** Multiplies each term by t, and makes a perspective of a curve whose argument divides by it. */
    private Linear distributed(Linear form, Linear t) {
        Linear.Builder sum = new Linear.Builder().add(form.constant, t);
        for (int k = 0; k < form.size(); k++) {
            Symbol symbol = at(form.indices[k]);
            Linear term = Linear.column(form.indices[k]);
            if (symbol != null && isCurveOver(symbol, t)) {
                Curve curve = symbol.kind == Kind.CURVE ? symbol.curve : Curve.power(symbol.exponents.get(0));
                List<Linear> arguments = List.of(distributed(symbol.arguments.get(0), t), t);
                Interval range = rangeOf(term).times(rangeOf(t));
                sum.add(form.values[k], intern(new Symbol(Kind.PERSPECTIVE, arguments, List.of(), curve), range));
            } else {
                sum.add(form.values[k], merged(term, t));
            }
        }
        return sum.build();
    }

    private Linear intern(Symbol symbol, Interval range) {
        Integer index = known.get(symbol);
        if (index != null) {
            return Linear.column(index);
        }
        int depth = 0;
        boolean isFinite = true;
        for (Linear argument : symbol.arguments) {
            isFinite &= argument.isFinite();
            for (int inner : argument.indices) {
                depth = Math.max(depth, depths[inner] + 1);
            }
        }
        if (depth > DEEPEST || !isFinite) {
            return other(range.lower(), range.upper());
        }
        known.put(symbol, variables + symbols.size());
        return add(symbol, range, depth);
    }

    private Linear add(Symbol symbol, Interval range, int depth) {
        int index = variables + symbols.size();
        if (index == lower.length) {
            lower = Arrays.copyOf(lower, 2 * index);
            upper = Arrays.copyOf(upper, 2 * index);
            depths = Arrays.copyOf(depths, 2 * index);
        }
        symbols.add(symbol);
        lower[index] = range.lower();
        upper[index] = range.upper();
        depths[index] = depth;
        return Linear.column(index);
    }
}
