package io.sqp4j.model.external;

import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finite differences for one call of a function of a few arguments. Each argument has its own {@link StepSearch}, which serves all
 * values, so results depend on the points that came before. No argument's search depends on another's, so they can run side by side
 * with the same bits. Functions get an array that they must leave as it is, and return a new one.
 */
public final class Differences {
    private final double[] sizes;
    private final int valueCount;
    private final double noise;
    private final @Nullable Executor executor;
    private final Blend blend;
    private final StepSearch[] searches;

    // Those of the last Jacobian, by argument. A length is that over which the function bends.
    private final @Nullable Stencil[] stencils;
    private final @Nullable Samples[] samples;
    private final double[] lengths;

    /** Empty for a single value, and before the first. */
    private double[] lastJacobian = {};

    /** Starts from the arguments' typical sizes, which it keeps, and a bound on the noise of what is differenced. */
    public Differences(double[] sizes, int valueCount, double noise, @Nullable Executor executor) {
        this.sizes = sizes;
        this.valueCount = valueCount;
        this.noise = noise;
        this.executor = executor;
        blend = new Blend(valueCount);
        searches = new StepSearch[sizes.length];
        stencils = new Stencil[sizes.length];
        samples = new Samples[sizes.length];
        lengths = new double[sizes.length];
        renewSearches();
    }

    /** Writes the Jacobian by rows, from values, with 0 for the arguments that are not wanted. */
    public void jacobian(
            UnaryOperator<double[]> function, double[] at, double[] here, boolean[] wanted, double[] jacobian) {
        Arrays.fill(jacobian, 0);
        Arrays.setAll(samples, j -> wanted[j] ? new Samples(function, at, j, here) : null);
        boolean isFirst = lastJacobian.length == 0;
        weigh(here, isFirst ? jacobian : lastJacobian, lengths);
        measureSlopes(at, here, jacobian);
        // The first weights were made without a Jacobian.
        if (isFirst && weigh(here, jacobian, lengths)) {
            measureSlopes(at, here, jacobian);
        }
        lastJacobian = valueCount == 1 ? lastJacobian : jacobian.clone();
    }

    /** Writes the lower triangle of each value's Hessian by rows, from values, at the point of the last Jacobian. */
    public void hessians(UnaryOperator<double[]> function, double[] at, double[] here, double[] hessians) {
        Arrays.fill(hessians, 0);
        int[] moving =
                IntStream.range(0, at.length).filter(j -> samples[j] != null).toArray();
        Rule[] rules = new Rule[at.length];
        Checkpoint.sideBySide(executor, moving.length, piece -> {
            int j = moving[piece];
            Samples along = Objects.requireNonNull(samples[j]);
            Stencil narrow = Objects.requireNonNull(stencils[j]);
            Line line = along.line(blend.around(here));
            Stencil wide = searches[j].forCurvature(line, narrow);
            for (int value = 0; value < valueCount; value++) {
                hessians[entry(value, j, j)] = along.ofValue(value, wide).curvature();
            }
            // Within the wide stencils on both axes, so the corners are inside a convex domain.
            rules[j] = Rule.of(line, Math.max(narrow.length, wide.length / Stencil.SPREAD), wide.side());
        });
        int[] pairs = IntStream.range(0, moving.length * moving.length)
                .filter(pair -> pair % moving.length < pair / moving.length)
                .toArray();
        Checkpoint.sideBySide(executor, pairs.length, piece -> {
            int i = moving[pairs[piece] / moving.length];
            int j = moving[pairs[piece] % moving.length];
            double[] mixed = mixed(function, at, here, i, rules[i], j, rules[j]);
            for (int value = 0; value < valueCount; value++) {
                hessians[entry(value, i, j)] = mixed[value];
            }
        });
    }

    /** Writes the same triangles as the symmetric part of a Jacobian's differences. */
    public void hessians(
            UnaryOperator<double[]> function,
            double[] at,
            double[] here,
            double[] jacobian,
            boolean[] wanted,
            double[] hessians) {
        Arrays.fill(hessians, 0);
        weigh(here, jacobian, sizes);
        int[] moving = IntStream.range(0, at.length).filter(j -> wanted[j]).toArray();
        double[][] columns = new double[at.length][];
        Checkpoint.sideBySide(
                executor,
                moving.length,
                piece -> columns[moving[piece]] = column(function, at, jacobian, wanted, moving[piece]));
        for (int value = 0; value < valueCount; value++) {
            for (int j : moving) {
                for (int i : moving) {
                    double slope = columns[j][value * at.length + i];
                    hessians[entry(value, Math.max(i, j), Math.min(i, j))] += i == j ? slope : slope / 2;
                }
            }
        }
    }

    private boolean weigh(double[] here, double[] jacobian, double[] byArgument) {
        boolean hasChanged = blend.follow(here, jacobian, byArgument);
        if (hasChanged) {
            renewSearches();
        }
        return hasChanged;
    }

    private void renewSearches() {
        // The standard deviation of an error that is uniform within the bound.
        double deviation = noise * blend.noiseGain() / Math.sqrt(3);
        Arrays.setAll(searches, j -> new StepSearch(sizes[j], deviation, valueCount));
    }

    private void measureSlopes(double[] at, double[] here, double[] jacobian) {
        Checkpoint.sideBySide(executor, at.length, j -> {
            Samples along = samples[j];
            if (along != null) {
                Stencil stencil = searches[j].forSlope(along.line(blend.around(here)));
                stencils[j] = stencil;
                // Noise lengthens a step, so that alone would overstate the length.
                double bend = Math.abs(stencil.linearPart() / stencil.quadraticPart());
                double steps = bend < 1 / StepSearch.FIRST_STEP ? Math.max(1, bend) : 1 / StepSearch.FIRST_STEP;
                lengths[j] = Math.min(steps * stencil.length, Math.max(sizes[j], Math.abs(at[j])));
                for (int value = 0; value < valueCount; value++) {
                    jacobian[value * at.length + j] =
                            along.ofValue(value, stencil).slope();
                }
            }
        });
    }

    /** One step serves all entries of the Jacobian. It is found for a weighted sum of them. */
    private double[] column(UnaryOperator<double[]> function, double[] at, double[] here, boolean[] wanted, int j) {
        ToDoubleFunction<double[]> weighted = sample -> {
            double total = 0;
            for (int value = 0; value < valueCount; value++) {
                int row = value * at.length;
                double sum = sample[row + j];
                for (int i = 0; i < at.length; i++) {
                    // By their changes, or a great constant entry would round the others away.
                    double weight = Blend.unlike(i) * sizes[i] / sizes[j];
                    sum += i == j || !wanted[i] ? 0 : weight * (sample[row + i] - here[row + i]);
                }
                total += blend.weights[value] == 0 ? 0 : blend.weights[value] * sum;
            }
            return total;
        };
        Samples along = new Samples(function, at, j, here);
        Stencil stencil = searches[j].forSlope(along.line(weighted));
        double[] column = new double[here.length];
        for (int k = 0; k < stencil.size(); k++) {
            double[] sample = along.at(at[j] + stencil.offset(k));
            double weight = stencil.linearWeight(k) / stencil.length;
            for (int i = 0; i < column.length; i++) {
                column[i] += weight * (sample[i] - here[i]);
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

    private static double[] mixed(
            UnaryOperator<double[]> function, double[] at, double[] here, int i, Rule down, int j, Rule across) {
        double[] moved = at.clone();
        double[] sums = new double[here.length];
        for (int a = 0; a < down.offsets.length; a++) {
            moved[i] = at[i] + down.offsets[a];
            double[] slopes = new double[here.length];
            for (int b = 0; b < across.offsets.length; b++) {
                moved[j] = at[j] + across.offsets[b];
                double[] sample = function.apply(moved);
                for (int value = 0; value < here.length; value++) {
                    slopes[value] += across.weights[b] * (sample[value] - here[value]);
                }
            }
            for (int value = 0; value < here.length; value++) {
                sums[value] += down.weights[a] * slopes[value];
            }
        }
        return sums;
    }

    private int entry(int value, int row, int column) {
        return value * (sizes.length * (sizes.length + 1) / 2) + row * (row + 1) / 2 + column;
    }
}
