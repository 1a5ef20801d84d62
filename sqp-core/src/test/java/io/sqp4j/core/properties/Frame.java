package io.sqp4j.core.properties;

import io.sqp4j.core.properties.Planted.Range;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The units and origins in which the solver sees a planted problem. A negative unit for the objective makes it one to maximise. */
record Frame(List<Axis> variables, List<Axis> rows, Axis objective) {
    private static final int MOST_DECADES = 6;

    /** The solver sees origin + unit × the planted quantity. */
    record Axis(double unit, double origin) {
        double outward(double planted) {
            return origin + unit * planted;
        }

        double inward(double seen) {
            return (seen - origin) / unit;
        }

        Range outward(Range range) {
            return new Range(outward(range.lower()), outward(range.upper()));
        }

        @Override
        public String toString() {
            return origin == 0 ? "*" + unit : "*" + unit + (origin > 0 ? "+" : "") + origin;
        }
    }

    enum Kind {
        PLAIN,
        OTHER_UNITS,
        OTHER_ORIGINS
    }

    static Frame of(Kind kind, Planted problem, SplittableRandom random) {
        Supplier<Axis> axes = () -> switch (kind) {
            case PLAIN -> new Axis(1, 0);
            case OTHER_UNITS -> new Axis(powerOfTen(random.nextInt(-MOST_DECADES, MOST_DECADES + 1)), 0);
            case OTHER_ORIGINS -> new Axis(1, random.nextInt(-1, 2) * powerOfTen(random.nextInt(2, MOST_DECADES + 1)));
        };
        Axis objective = axes.get();
        return new Frame(
                Stream.generate(axes).limit(problem.size()).toList(),
                Stream.generate(axes).limit(problem.rows().size()).toList(),
                random.nextInt(4) == 0 ? new Axis(-objective.unit(), objective.origin()) : objective);
    }

    boolean maximizes() {
        return objective.unit() < 0;
    }

    double[] outward(double[] u) {
        double[] x = new double[u.length];
        Arrays.setAll(x, j -> variables.get(j).outward(u[j]));
        return x;
    }

    double[] inward(double[] x) {
        double[] u = new double[x.length];
        Arrays.setAll(u, j -> variables.get(j).inward(x[j]));
        return u;
    }

    Range variableBounds(Planted problem, int variable) {
        return variables.get(variable).outward(problem.bounds().get(variable));
    }

    Range rowBounds(Planted problem, int row) {
        return rows.get(row).outward(problem.rows().get(row).range());
    }

    double[] multipliers(Planted problem) {
        double[] y = new double[rows.size()];
        Arrays.setAll(
                y,
                i -> problem.rows().get(i).multiplier()
                        * objective.unit()
                        / rows.get(i).unit());
        return y;
    }

    private static double powerOfTen(int exponent) {
        return Double.parseDouble("1e" + exponent);
    }

    @Override
    public String toString() {
        return "  the solver sees x = u" + variables + ", rows c" + rows + " and objective f" + objective;
    }
}
