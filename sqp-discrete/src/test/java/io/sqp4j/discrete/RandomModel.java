package io.sqp4j.discrete;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.max;
import static io.sqp4j.model.Functions.min;
import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.quadraticForm;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sqrt;
import static io.sqp4j.model.Functions.sum;

import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** A small seeded model with decisions of every kind, which can also say what it means without the solver. */
final class RandomModel {
    static final int LOWEST = -2;
    static final int HIGHEST = 3;

    final Model model = new Model();
    final Variable[] x;

    /** The step between the values of each variable, or 0 for a continuous one. */
    final double[] lots;

    private final Random random;
    private final boolean isConvex;
    private final List<Predicate<double[]>> conditions = new ArrayList<>();

    RandomModel(long seed, int discrete, int continuous, boolean isConvex) {
        random = new Random(seed * 0x9E3779B97F4A7C15L);
        this.isConvex = isConvex;
        x = model.variables("x", discrete + continuous);
        lots = new double[x.length];
        for (int j = 0; j < x.length; j++) {
            lots[j] = j >= discrete ? 0 : random.nextInt(4) == 0 ? 0.5 : 1;
            double scale = lots[j] == 0 ? 1 : lots[j];
            int kind = random.nextInt(3);
            x[j].bounds(kind == 0 ? LOWEST * scale : 0, kind == 1 ? scale : HIGHEST * scale);
            if (j < discrete) {
                x[j].multipleOf(lots[j]);
            }
        }
        addDecisions(discrete);
        Expression cost = function();
        if (random.nextBoolean()) {
            model.minimize(cost);
        } else {
            model.maximize(cost.negated());
        }
        for (int i = random.nextInt(4); i > 0; i--) {
            switch (random.nextInt(6)) {
                case 0 ->
                    model.subjectTo(sum(x.length, j -> x[j].times(random.nextInt(5) - 1))
                            .equalTo(random.nextInt(6)));
                case 1, 2 -> model.subjectTo(linear().atLeast(random.nextGaussian()));
                default -> model.subjectTo(function().atMost(4 * random.nextDouble()));
            }
        }
    }

    /** Returns whether a point meets the decisions beyond the lots. */
    boolean allows(double[] point) {
        return conditions.stream().allMatch(condition -> condition.test(point));
    }

    private void addDecisions(int count) {
        Variable[] members = Arrays.copyOf(x, count);
        int most = 1 + random.nextInt(2);
        switch (random.nextInt(6)) {
            case 0 -> {
                model.atMostNonzero(most, members);
                conditions.add(p -> nonzeros(p, count).length <= most);
            }
            case 1 -> {
                model.sos2(members);
                conditions.add(p -> {
                    int[] at = nonzeros(p, count);
                    return at.length < 2 || at[at.length - 1] - at[0] == 1;
                });
            }
            default -> {}
        }
        if (random.nextInt(4) == 0) {
            x[0].minimumSize(1.25);
            conditions.add(p -> p[0] == 0 || Math.abs(p[0]) >= 1.25);
        }
    }

    private static int[] nonzeros(double[] point, int count) {
        return IntStream.range(0, count).filter(j -> point[j] != 0).toArray();
    }

    private Expression linear() {
        return sum(x.length, j -> x[j].times(random.nextInt(3) == 0 ? 0 : random.nextGaussian()))
                .plus(random.nextGaussian());
    }

    private Variable any() {
        return x[random.nextInt(x.length)];
    }

    /** Returns something above 0 within the bounds. */
    private Expression positive() {
        return any().plus(2.5 + random.nextDouble());
    }

    private Expression function() {
        return linear().plus(sum(random.nextInt(3), k -> term().times(0.2 + random.nextDouble())));
    }

    private Expression term() {
        return switch (random.nextInt(isConvex ? 15 : 24)) {
            case 0 -> linear().squared();
            case 1 -> any().minus(random.nextGaussian()).squared();
            case 2 -> exp(linear().times(0.4));
            case 3 -> log(positive()).negated();
            case 4 -> constant(2).dividedBy(positive());
            case 5 -> abs(linear());
            case 6 -> max(linear(), any().squared());
            case 7 -> norm(linear(), any(), constant(0.3));
            case 8 -> sqrt(positive().times(positive())).negated();
            case 9 -> x[0].plus(1).squared().dividedBy(x[1].plus(3));
            case 10 -> log(exp(linear()).plus(exp(any())));
            case 11 -> quadraticForm(new double[][] {{1, 0.6}, {0.6, 0.5}}, new Expression[] {x[0], x[1]});
            case 12 -> {
                Expression t = x[1].plus(3);
                yield log(x[0].plus(2).dividedBy(t).plus(1)).times(t).negated();
            }
            case 13 -> {
                Expression s = positive();
                yield s.times(log(s)).minus(3);
            }
            case 14 -> positive().pow(-0.7).times(positive().pow(-1.2));
            case 15 -> any().times(any());
            case 16 -> linear().squared().negated();
            case 17 -> any().minus(random.nextDouble()).pow(3);
            case 18 -> sqrt(positive());
            case 19 -> linear().dividedBy(positive());
            case 20 -> min(linear(), abs(any()));
            case 21 -> any().times(any()).times(linear());
            case 22 -> constant(1).dividedBy(any().plus(0.3));
            default -> sin(linear());
        };
    }
}
