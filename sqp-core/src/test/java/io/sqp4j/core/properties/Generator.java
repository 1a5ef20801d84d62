package io.sqp4j.core.properties;

import io.sqp4j.core.properties.Planted.Range;
import io.sqp4j.core.properties.Planted.Row;
import io.sqp4j.core.properties.Term.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Builds a problem backwards. It draws the answer, what is active there and the multipliers, and then centres one square for each
 * variable so that ∇f = Jᵀy + z holds. By convexity that proves the answer.
 *
 * <p>Shapes and coefficients come from one stream and all else from another, so editions of one seed differ only in offsets and bounds.
 */
final class Generator {
    private static final int MOST_COUPLED_VARIABLES = 5;
    private static final int MOST_ROWS = 4;

    private final Family family;
    private final SplittableRandom structure;
    private final SplittableRandom data;
    private final int coupled;
    private final double[] answer;

    /** Jᵀy + z so far, and the subgradient of the objective's terms so far. */
    private final double[] normal;

    private final double[] slope;

    /** How many more rows, bounds and kinks may be active. With no more of them than variables, they are independent. */
    private int freedom;

    private Generator(Family family, long seed, int edition) {
        this.family = family;
        structure = new SplittableRandom(seed);
        data = new SplittableRandom(structure.nextLong() + edition);
        coupled = 1 + structure.nextInt(MOST_COUPLED_VARIABLES);
        answer = point(2);
        normal = new double[answer.length];
        slope = new double[answer.length];
        freedom = coupled;
    }

    static Planted feasible(Family family, long seed, int edition) {
        return new Generator(family, seed, edition).build(true);
    }

    /** Returns a problem with one more row, which contradicts a weighted sum of the active rows and bounds. */
    static Planted infeasible(Family family, long seed) {
        return new Generator(family, seed, 0).build(false);
    }

    private Planted build(boolean isFeasible) {
        List<Row> rows = new ArrayList<>();
        int rowCount = isFeasible ? structure.nextInt(MOST_ROWS + 1) : 1 + structure.nextInt(MOST_ROWS);
        List<Term> objective = new ArrayList<>();
        if (!isFeasible) {
            rows.add(row(claim(1)));
        }
        for (int left = 1 + structure.nextInt(2); left > 0; left--) {
            objective.add(term(family.ofObjective(structure), true, 1, slope));
        }
        while (rows.size() < rowCount) {
            rows.add(row(data.nextBoolean() && claim(1)));
        }
        List<Range> bounds = new ArrayList<>();
        for (int j = 0; j < coupled; j++) {
            double multiplier = data.nextInt(3) == 0 && claim(1) ? signed(data, 0.2, 2) : 0;
            normal[j] += multiplier;
            bounds.add(multiplier == 0 && data.nextBoolean() ? Range.OPEN : range(answer[j], multiplier, true));
        }
        bounds.add(Range.OPEN);
        objective.add(balancingSquares());
        if (!isFeasible) {
            // Every point that meets the others has normal·(u - answer) ≥ 0.
            Term cut = new Term(Shape.LINEAR, List.of(Affine.through(normal, answer, 0)));
            rows.add(new Row(List.of(cut), new Range(Double.NEGATIVE_INFINITY, -between(data, 0.02, 1)), 0));
        }
        double[] start = data.nextInt(4) == 0 ? new double[answer.length] : point(3);
        return new Planted(objective, rows, bounds, start, answer, isFeasible);
    }

    private Row row(boolean isActive) {
        Shape shape = family.ofRow(structure);
        boolean isAlone = shape == Shape.LINEAR || structure.nextBoolean();
        // These are monotone in one argument, so either side leaves a half-space.
        boolean isTwoSided = isAlone && (shape == Shape.LINEAR || shape == Shape.EXP);
        double multiplier = !isActive ? 0 : isTwoSided ? signed(data, 0.2, 2) : -between(data, 0.2, 2);
        List<Term> terms = new ArrayList<>();
        // Alone and on its kink, abs or a norm would leave its row no interior.
        terms.add(term(shape, isActive && (!isAlone || shape == Shape.MAX), multiplier, normal));
        if (!isAlone) {
            terms.add(term(Shape.LINEAR, false, multiplier, normal));
        }
        return new Row(terms, range(Term.sum(terms, answer), multiplier, isTwoSided), multiplier);
    }

    /** Returns bounds around a value, which lies on the side that its multiplier belongs to. */
    private Range range(double value, double multiplier, boolean isTwoSided) {
        if (isTwoSided && multiplier != 0 && data.nextInt(3) == 0) {
            return new Range(value, value);
        }
        double below = isTwoSided && data.nextBoolean() ? between(data, 0.1, 3) : Double.POSITIVE_INFINITY;
        boolean needsUpper = multiplier == 0 && Double.isInfinite(below);
        double above = needsUpper || data.nextBoolean() ? between(data, 0.1, 3) : Double.POSITIVE_INFINITY;
        return new Range(multiplier > 0 ? value : value - below, multiplier < 0 ? value : value + above);
    }

    /** Draws a term, and adds a multiple of its subgradient at the answer to a sum. */
    private Term term(Shape shape, boolean mayBeOnKink, double weight, double[] sum) {
        boolean isOnKink = mayBeOnKink
                && switch (shape) {
                    case ABS, MAX -> data.nextBoolean() && claim(1);
                    case NORM -> data.nextBoolean() && claim(shape.arity);
                    default -> false;
                };
        double share = between(data, 0.2, 0.8);
        List<Affine> arguments = new ArrayList<>();
        for (int k = 0; k < shape.arity; k++) {
            double[] coefficients = new double[coupled];
            Arrays.setAll(coefficients, j -> signed(structure, 0.1, 1.5));
            // Off a kink the two arguments of max have opposite signs, so they never tie.
            double sign = shape == Shape.MAX ? 1 - 2 * k : data.nextBoolean() ? 1 : -1;
            Affine argument = Affine.through(coefficients, answer, isOnKink ? 0 : sign * between(data, 0.3, 1.5));
            arguments.add(argument);
            if (isOnKink) {
                argument.addTo(sum, weight * (shape == Shape.MAX ? Math.abs(k - share) : signed(data, 0, 0.6)));
            }
        }
        Term term = new Term(shape, arguments);
        if (!isOnKink) {
            term.addGradient(answer, weight, sum);
        }
        return term;
    }

    /** Returns Σ (wⱼuⱼ + bⱼ)², with the offsets at which its gradient is what the first-order conditions still lack. */
    private Term balancingSquares() {
        List<Affine> residuals = new ArrayList<>();
        for (int j = 0; j < answer.length; j++) {
            double[] coefficients = new double[answer.length];
            coefficients[j] = between(structure, 0.5, 2);
            residuals.add(Affine.through(coefficients, answer, (normal[j] - slope[j]) / (2 * coefficients[j])));
        }
        return new Term(Shape.SQUARES, residuals);
    }

    private boolean claim(int dimensions) {
        boolean isFree = freedom >= dimensions;
        freedom -= isFree ? dimensions : 0;
        return isFree;
    }

    private double[] point(double reach) {
        double[] u = new double[coupled + 1];
        Arrays.setAll(u, j -> signed(data, 0, reach));
        return u;
    }

    /** Returns a number of two decimals, so that a failure can be read and typed. */
    static double between(SplittableRandom random, double least, double most) {
        return Math.rint(100 * random.nextDouble(least, most)) / 100;
    }

    static double signed(SplittableRandom random, double least, double most) {
        return (random.nextBoolean() ? 1 : -1) * between(random, least, most);
    }

    @SafeVarargs
    static <T> T oneOf(SplittableRandom random, T... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
