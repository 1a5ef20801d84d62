package io.sqp4j.model;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.cos;
import static io.sqp4j.model.Functions.dot;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sqrt;
import static io.sqp4j.model.Functions.sum;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;

/** The generated models that {@link WarmUp} solves. */
final class PracticeModels {
    /** The assorted kind comes often, since each takes a hundredth of the time of the others. */
    static final List<Function<Random, Model>> KINDS = Stream.<Function<Random, Model>>of(
                    PracticeModels::vessel,
                    PracticeModels::pendulum,
                    PracticeModels::network,
                    PracticeModels::portfolio,
                    PracticeModels::decay,
                    PracticeModels::transport,
                    PracticeModels::membrane,
                    PracticeModels::charges)
            .flatMap(kind -> Stream.<Function<Random, Model>>of(
                    kind, PracticeModels::assorted, PracticeModels::assorted, PracticeModels::assorted))
            .toList();

    private PracticeModels() {}

    /** Sizes spread evenly over their logarithms, since the solver takes other paths on small models than on large ones. */
    private static int size(Random random, int least, int most) {
        return (int) (least * Math.pow((double) most / least, random.nextDouble()));
    }

    /** Small, dense and not convex. */
    private static Model vessel(Random random) {
        Model model = new Model();
        Variable[] x = model.variables("x", size(random, 3, 40));
        int n = x.length;
        for (Variable side : x) {
            side.bounds(0.1, 10).start(1 + random.nextDouble());
        }
        model.minimize(sum(n, i -> x[i].times(x[(i + 1) % n]).plus(sqrt(x[i]).times(random.nextDouble()))));
        model.subjectTo(sum(n, i -> log(x[i])).atLeast(0.2 * n));
        model.subjectTo(sum(n, i -> x[i].squared()).equalTo(3.0 * n));
        return model;
    }

    /** Discretised dynamics: banded equalities, with bounds on the controls. */
    private static Model pendulum(Random random) {
        Model model = new Model();
        int steps = size(random, 20, 600);
        double h = 5.0 / steps;
        Variable[] angle = model.variables("angle", steps + 1);
        Variable[] rate = model.variables("rate", steps + 1);
        Variable[] torque = model.variables("torque", steps);
        model.subjectTo(angle[0].equalTo(1 + random.nextDouble()));
        model.subjectTo(rate[0].equalTo(0));
        for (int k = 0; k < steps; k++) {
            torque[k].bounds(-0.5, 0.5);
            model.subjectTo(angle[k + 1].minus(angle[k]).equalTo(rate[k + 1].times(h)));
            model.subjectTo(rate[k + 1]
                    .minus(rate[k])
                    .equalTo(torque[k].minus(sin(angle[k])).times(h)));
        }
        model.minimize(
                sum(steps, k -> angle[k].squared().plus(torque[k].squared().times(0.1))));
        return model;
    }

    /** Power flow on a grid: sparse factors with fill, and many inequalities. */
    private static Model network(Random random) {
        Model model = new Model();
        int width = size(random, 3, 24);
        int buses = width * width;
        Variable[] voltage = model.variables("voltage", buses);
        Variable[] phase = model.variables("phase", buses);
        Variable[] supply = model.variables("supply", buses);
        Expression[] net = Arrays.copyOf(supply, buses, Expression[].class);
        for (int from = 0; from < buses; from++) {
            voltage[from].bounds(0.9, 1.1).start(1);
            supply[from].bounds(0, 2);
            for (int to : new int[] {from + 1, from + width}) {
                if (to < buses) {
                    Expression both = voltage[from].times(voltage[to]);
                    Expression lead = phase[from].minus(phase[to]);
                    Expression flow = both.times(sin(lead)).times(5 + random.nextDouble());
                    Expression loss = voltage[from].squared().plus(voltage[to].squared());
                    net[from] = net[from]
                            .minus(flow)
                            .minus(loss.minus(both.times(cos(lead)).times(2)));
                    net[to] = net[to].plus(flow);
                    model.subjectTo(flow.squared().atMost(0.1));
                }
            }
        }
        phase[0].bounds(0, 0);
        for (Expression balance : net) {
            model.subjectTo(balance.equalTo(0.5 + random.nextDouble()));
        }
        model.minimize(sum(buses, i -> supply[i].squared().plus(supply[i].times(3 * random.nextDouble()))));
        return model;
    }

    /** Convex, with dense rows, and half of the time with kinks. */
    private static Model portfolio(Random random) {
        Model model = new Model();
        int n = size(random, 20, 800);
        Variable[] weight = model.variables("weight", n);
        List<Expression> risks = new ArrayList<>();
        for (Variable held : weight) {
            held.bounds(0, 10.0 / n);
            risks.add(held.minus(1.0 / n).times(0.2 + random.nextDouble()));
        }
        for (Variable factor : model.variables("factor", size(random, 2, 20))) {
            model.subjectTo(factor.equalTo(dot(random.doubles(n, -1, 1).toArray(), weight)));
            risks.add(factor.times(0.1));
        }
        model.subjectTo(sum(weight).equalTo(1));
        Expression variance = sum(risks.size(), i -> risks.get(i).squared());
        model.maximize(dot(random.doubles(n, 0, 0.1).toArray(), weight).minus(variance.times(10)));
        if (random.nextBoolean()) {
            model.subjectTo(sum(n, i -> abs(weight[i].minus(1.0 / n))).atMost(0.3));
            model.subjectTo(norm(risks.toArray(Expression[]::new)).atMost(0.2));
        }
        return model;
    }

    /** A least-squares fit. */
    private static Model decay(Random random) {
        Model model = new Model();
        Variable height = model.variable("height").start(1);
        Variable speed = model.variable("speed").start(1);
        Variable floor = model.variable("floor");
        Expression[] residuals = new Expression[size(random, 10, 500)];
        for (int i = 0; i < residuals.length; i++) {
            double t = 3.0 * i / residuals.length;
            double observed = 2 * Math.exp(-1.5 * t) + 0.3 + 0.01 * random.nextGaussian();
            residuals[i] = height.times(exp(speed.times(-t))).plus(floor).minus(observed);
        }
        model.minimizeSquares(residuals);
        return model;
    }

    /** Tiny, and different each time, since compiled code is thrown away when a solve takes a branch that no earlier one took. */
    private static Model assorted(Random random) {
        Model model = new Model();
        Variable[] x = model.variables("x", size(random, 2, 16));
        boolean hasStart = random.nextInt(4) > 0;
        for (Variable unknown : x) {
            double width = random.nextBoolean() ? 10 : Double.POSITIVE_INFINITY;
            unknown.bounds(random.nextBoolean() ? 0 : -width, width);
            if (hasStart) {
                unknown.start(3 * random.nextDouble());
            }
        }
        for (int row = random.nextInt(x.length); row > 0; row--) {
            Expression body = x[row].plus(term(random, x).minus(term(random, x)).times(random.nextDouble()));
            model.subjectTo(random.nextInt(3) == 0 ? body.equalTo(1) : body.atLeast(1));
        }
        Expression cost = sum(x.length, i -> x[i].minus(1).squared().plus(term(random, x)))
                .times(Math.pow(10, random.nextInt(-2, 5)));
        if (random.nextInt(4) == 0) {
            Variable total = model.variable("total");
            model.subjectTo(total.equalTo(cost));
            cost = total;
        }
        model.minimize(cost);
        return model;
    }

    /** Returns a function of one or two of the variables that a square of each outweighs, or that is never negative. */
    private static Expression term(Random random, Variable[] x) {
        Variable a = x[random.nextInt(x.length)];
        Variable b = x[random.nextInt(x.length)];
        return switch (random.nextInt(8)) {
            case 0 -> a.times(b).times(0.1);
            case 1 -> a.minus(b.squared()).squared().times(100);
            case 2 -> exp(a.minus(b));
            case 3 -> a.dividedBy(b.squared().plus(1));
            case 4 -> a.minus(b).pow(4);
            case 5 -> sin(a).times(cos(b));
            case 6 -> log(a.squared().plus(1));
            default -> a;
        };
    }

    /** Nearly a linear program: degenerate, and with one dependent row. */
    private static Model transport(Random random) {
        Model model = new Model();
        int places = size(random, 3, 30);
        Variable[] flow = model.variables("flow", places * places);
        for (Variable shipped : flow) {
            shipped.bounds(0, Double.POSITIVE_INFINITY);
        }
        for (int k = 0; k < places; k++) {
            int place = k;
            model.subjectTo(sum(places, to -> flow[place * places + to]).equalTo(1 + k % 3));
            model.subjectTo(sum(places, from -> flow[from * places + place]).equalTo(1 + k % 3));
        }
        model.minimize(dot(random.doubles(flow.length).toArray(), flow)
                .plus(sum(places, k -> flow[k].minus(flow[k + 1]).squared())));
        return model;
    }

    /** A membrane over an obstacle: no rows, and factors with long columns. */
    private static Model membrane(Random random) {
        Model model = new Model();
        int width = size(random, 8, 48);
        Variable[] height = model.variables("height", width * width);
        for (Variable point : height) {
            point.bounds(-random.nextDouble(), 1);
        }
        model.minimize(sum(
                height.length - width,
                k -> height[k]
                        .minus(height[k + 1])
                        .squared()
                        .plus(height[k].minus(height[k + width]).squared())
                        .plus(height[k].times(0.1))));
        return model;
    }

    /** Charges in a trap: dense, and large enough for a back end. */
    private static Model charges(Random random) {
        Model model = new Model();
        Variable[] place = model.variables("place", size(random, 20, 160));
        List<Expression> energies = new ArrayList<>();
        for (int i = 0; i < place.length; i++) {
            energies.add(place[i].start(i + random.nextDouble()).minus(i).squared());
            for (int j = 0; j < i; j++) {
                energies.add(place[i].minus(place[j]).squared().plus(1).pow(-0.5));
            }
        }
        model.minimize(sum(energies));
        return model;
    }
}
