package io.sqp4j.discrete.service;

import io.sqp4j.Certificate;
import io.sqp4j.Decision;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.lift.Box;
import io.sqp4j.discrete.lift.Statement;
import io.sqp4j.discrete.nlp.Subproblems;
import io.sqp4j.spi.support.ModelAlgebra;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/** Judges anyone's answer: it must meet the decisions, and pass the certificate on every branch that it lies on. */
final class DecisionCheck {
    private record Breach(Kind kind, int index, String name, double amount, String rule)
            implements Certificate.Objection {
        @Override
        public String toString() {
            return "variable " + name + " " + rule + ", by " + amount;
        }
    }

    private record Refusal(Certificate.Verdict verdict, double gap, List<Objection> objections) implements Certificate {
        @Override
        public String toString() {
            return "refused: " + objections.stream().map(String::valueOf).collect(Collectors.joining("; "));
        }
    }

    /** As on bounds, another solver's answer may be ten feasibility tolerances off. */
    private static final double NEAR = 10;

    private static final int MOST_OBJECTIONS = 20;

    /** A point with more degenerate branches than can be tried is refused. */
    private static final int MOST_BRANCHES = 4096;

    private final Statement statement;
    private final double[] x;
    private final double[] multipliers;
    private final Options options;
    private final double near;
    private final Box box;
    private final List<Certificate.Objection> breaches = new ArrayList<>();

    /** The complementarity constraints with both sides at 0. */
    private final List<Decision> degenerate = new ArrayList<>();

    private int branches;

    private DecisionCheck(Statement statement, double[] x, double[] multipliers, Options options) {
        this.statement = statement;
        this.x = x;
        this.multipliers = multipliers;
        this.options = options;
        near = NEAR * options.get(Option.FEASIBILITY_TOLERANCE);
        box = new Box(statement);
    }

    static Certificate of(Statement statement, double[] x, double[] multipliers, Options options) {
        statement.requirePoint("point", x);
        DecisionCheck check = new DecisionCheck(statement, x, multipliers, options);
        double[] values = statement.constraintsAt(statement.inside(x));
        for (Decision decision : statement.decisions) {
            check.fix(decision, values);
        }
        if (check.breaches.isEmpty()) {
            return check.onBranches(0, Subproblems.relax(statement));
        }
        return new Refusal(
                Certificate.Verdict.REFUSED,
                Double.NaN,
                check.breaches.stream()
                        .sorted(Comparator.comparingDouble(breach -> -breach.amount()))
                        .limit(MOST_OBJECTIONS)
                        .toList());
    }

    private void fix(Decision decision, double[] values) {
        int[] members = decision.variables();
        int j = members.length == 0 ? -1 : members[0];
        double size = decision.size();
        switch (decision.kind()) {
            case MULTIPLE -> {
                double nearest = size * Math.rint(x[j] / size);
                keep(j, nearest, nearest, size == 1 ? "is not an integer" : "is not a multiple of " + size);
            }
            case SEMICONTINUOUS -> {
                double sign = Math.abs(x[j]) < size / 2 ? 0 : Math.signum(x[j]);
                Interval range = sign == 0
                        ? new Interval(0, 0)
                        : Interval.spanning(sign * size, sign * Double.POSITIVE_INFINITY);
                keep(j, range.lower(), range.upper(), "is neither 0 nor at least " + size + " in magnitude");
            }
            case CARDINALITY ->
                Arrays.stream(members)
                        .boxed()
                        .sorted(Comparator.comparingDouble(member -> -Math.abs(x[member])))
                        .skip(Math.min(
                                (long) size,
                                Arrays.stream(members)
                                        .filter(member -> Math.abs(x[member]) > near)
                                        .count()))
                        .forEach(member -> keep(member, 0, 0, "is nonzero beyond the limit of " + (long) size));
            case SOS2 -> {
                int first = 0;
                while (first < members.length && Math.abs(x[members[first]]) <= near) {
                    first++;
                }
                for (int k = 0; k < members.length; k++) {
                    if (k < first || k > first + 1 || Math.abs(x[members[k]]) <= near) {
                        keep(members[k], 0, 0, "is nonzero too far along its special ordered set");
                    }
                }
            }
            case COMPLEMENTARITY -> {
                double value = values[decision.constraint()];
                if (Math.abs(value) > near) {
                    double bound = value > 0 ? statement.lower[j] : statement.upper[j];
                    keep(
                            j,
                            bound,
                            bound,
                            "is off the bound that " + statement.problem.constraintName(decision.constraint())
                                    + " holds it to");
                }
                int side = Math.abs(x[j] - statement.lower[j]) <= near
                        ? 1
                        : Math.abs(x[j] - statement.upper[j]) <= near ? -1 : 0;
                if (statement.lower[j] < statement.upper[j]) {
                    keepRow(decision, side < 0 ? Double.NEGATIVE_INFINITY : 0, side > 0 ? Double.POSITIVE_INFINITY : 0);
                    if (side != 0 && Math.abs(value) <= near) {
                        degenerate.add(decision);
                    }
                }
            }
        }
    }

    private void keep(int variable, double low, double high, String rule) {
        double amount = Math.max(low - x[variable], x[variable] - high);
        if (amount > near || !box.restrict(variable, low, high)) {
            breaches.add(new Breach(
                    Certificate.Objection.Kind.BOUND,
                    variable,
                    statement.problem.variableName(variable),
                    amount,
                    rule));
        }
    }

    private void keepRow(Decision pair, double low, double high) {
        box.restrict(statement.variables + pair.constraint(), low, high);
    }

    /** A point that passes with the pairs from one on left open passes on all their branches. If not, each is tried. */
    private Certificate onBranches(int next, ModelAlgebra.Relaxed relaxed) {
        relaxed.setBounds(box.lower, box.upper);
        Certificate whole = Certificate.of(relaxed.problem(), x, multipliers, options);
        if (whole.passed() || next == degenerate.size() || ++branches > MOST_BRANCHES) {
            return whole;
        }
        int j = degenerate.get(next).variables()[0];
        Certificate worse = whole;
        for (int side = 0; side < 2; side++) {
            int index =
                    side == 0 ? j : statement.variables + degenerate.get(next).constraint();
            double at = side > 0
                    ? 0
                    : Math.abs(x[j] - statement.lower[j]) <= near ? statement.lower[j] : statement.upper[j];
            Interval before = new Interval(box.lower[index], box.upper[index]);
            box.restrict(index, at, at);
            Certificate branch = onBranches(next + 1, relaxed);
            box.lower[index] = before.lower();
            box.upper[index] = before.upper();
            if (!branch.passed()) {
                return branch;
            }
            worse = side == 0 || branch.verdict() == Certificate.Verdict.REDUCED_ACCURACY ? branch : worse;
        }
        return worse;
    }
}
