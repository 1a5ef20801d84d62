package io.sqp4j.model.external;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;

/**
 * Finite differences for one call of a function of a few arguments, on one thread. Each argument has its own {@link
 * StepSearch}, so results depend on the points that came before. Functions get an array that they must leave as it is.
 */
public final class Differences {
    /** Its multiples have no simple ratios, so the entries of a gradient do not cancel in a sum with them as weights. */
    private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

    private final double[] sizes;
    private final StepSearch[] searches;

    /** Those of the last gradient, by argument. */
    private final Map<Integer, Stencil> stencils = new HashMap<>();

    /** Starts from the arguments' typical sizes, which it keeps, and a bound on the noise of what is differenced. */
    public Differences(double[] sizes, double noise) {
        this.sizes = sizes;
        searches = new StepSearch[sizes.length];
        // The standard deviation of an error that is uniform within the bound.
        Arrays.setAll(searches, j -> new StepSearch(sizes[j], noise / Math.sqrt(3)));
    }

    /** Writes the gradient from values, with 0 for the arguments that are not wanted. */
    public void gradient(
            ToDoubleFunction<double[]> function, double[] at, double value, boolean[] wanted, double[] gradient) {
        stencils.clear();
        Arrays.fill(gradient, 0);
        for (int j = 0; j < at.length; j++) {
            if (wanted[j]) {
                Stencil stencil = searches[j].forSlope(line(function, at, j, value));
                stencils.put(j, stencil);
                gradient[j] = stencil.slope();
            }
        }
    }

    /** Writes the lower triangle of the Hessian by rows, from values, at the point of the last gradient. */
    public void hessian(ToDoubleFunction<double[]> function, double[] at, double value, double[] hessian) {
        Arrays.fill(hessian, 0);
        Rule[] rules = new Rule[at.length];
        for (int i = 0; i < at.length; i++) {
            Stencil narrow = stencils.get(i);
            if (narrow == null) {
                continue;
            }
            Line line = line(function, at, i, value);
            Stencil wide = searches[i].forCurvature(line, narrow);
            hessian[entry(i, i)] = wide.curvature();
            // Within the wide stencils on both axes, so the corners are inside a convex domain.
            rules[i] = Rule.of(line, Math.max(narrow.length, wide.length / Stencil.SPREAD), wide.side());
            for (int j = 0; j < i; j++) {
                if (stencils.containsKey(j)) {
                    hessian[entry(i, j)] = mixed(function, at, value, i, rules[i], j, rules[j]);
                }
            }
        }
    }

    /** Writes the lower triangle of the Hessian by rows, as the symmetric part of a gradient's differences. */
    public void hessian(
            BiConsumer<double[], double[]> gradient, double[] at, double[] here, boolean[] wanted, double[] hessian) {
        Arrays.fill(hessian, 0);
        for (int j = 0; j < at.length; j++) {
            if (wanted[j]) {
                double[] column = column(gradient, at, here, wanted, j);
                for (int i = 0; i < at.length; i++) {
                    double share = i == j ? column[i] : column[i] / 2;
                    hessian[entry(Math.max(i, j), Math.min(i, j))] += wanted[i] ? share : 0;
                }
            }
        }
    }

    /** One step serves all entries of the gradient. It is found for a weighted sum of them. */
    private double[] column(
            BiConsumer<double[], double[]> gradient, double[] at, double[] here, boolean[] wanted, int j) {
        Map<Double, double[]> samples = new HashMap<>();
        ToDoubleFunction<double[]> blend = moved -> {
            double[] sample = new double[at.length];
            gradient.accept(moved, sample);
            samples.put(moved[j], sample);
            double sum = sample[j];
            for (int i = 0; i < at.length; i++) {
                // By their changes, or a great constant entry would round the others away.
                double weight = (1 + (i + 1) * GOLDEN % 1) * sizes[i] / sizes[j];
                sum += i == j || !wanted[i] ? 0 : weight * (sample[i] - here[i]);
            }
            return sum;
        };
        Stencil stencil = searches[j].forSlope(line(blend, at, j, here[j]));
        double[] column = new double[at.length];
        for (int k = 0; k < stencil.size(); k++) {
            double[] sample = samples.get(at[j] + stencil.offset(k));
            double weight = stencil.linearWeight(k) / stencil.length;
            for (int i = 0; i < at.length; i++) {
                column[i] += sample == null ? Double.NaN : weight * (sample[i] - here[i]);
            }
        }
        return column;
    }

    /** A first difference of second order, as offsets and the weights of the values there. */
    private static final class Rule {
        final double[] offsets;
        final double[] weights;

        private Rule(double[] offsets, double[] weights) {
            this.offsets = offsets;
            this.weights = weights;
        }

        static Rule of(Line line, double length, int side) {
            double a = line.exact(side < 0 ? -length : length);
            double b = line.exact(side == 0 ? -a : 2 * a);
            if (side == 0) {
                return new Rule(new double[] {a, b}, new double[] {1 / (a - b), 1 / (b - a)});
            }
            double near = b / a / (b - a);
            double far = a / b / (a - b);
            return new Rule(new double[] {0, a, b}, new double[] {-near - far, near, far});
        }
    }

    private static double mixed(
            ToDoubleFunction<double[]> function, double[] at, double value, int i, Rule down, int j, Rule across) {
        double[] moved = at.clone();
        double sum = 0;
        for (int a = 0; a < down.offsets.length; a++) {
            moved[i] = at[i] + down.offsets[a];
            double slope = 0;
            for (int b = 0; b < across.offsets.length; b++) {
                moved[j] = at[j] + across.offsets[b];
                slope += across.weights[b] * (function.applyAsDouble(moved) - value);
            }
            sum += down.weights[a] * slope;
        }
        return sum;
    }

    private static Line line(ToDoubleFunction<double[]> function, double[] at, int j, double value) {
        double[] moved = at.clone();
        return new Line(
                x -> {
                    moved[j] = x;
                    return function.applyAsDouble(moved);
                },
                at[j],
                value);
    }

    private static int entry(int row, int column) {
        return row * (row + 1) / 2 + column;
    }
}
