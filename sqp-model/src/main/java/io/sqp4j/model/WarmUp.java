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

import io.sqp4j.InvalidOptionException;
import io.sqp4j.PreparedProblem;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.Function;

/** Has the JIT compile the solver before a service's first request, by solving generated models of the common kinds. */
public final class WarmUp {
    private static final List<Function<Random, Model>> KINDS =
            List.of(WarmUp::vessel, WarmUp::pendulum, WarmUp::network, WarmUp::portfolio, WarmUp::decay);

    private WarmUp() {}

    /**
     * Solves models on the calling thread until the time is up or the thread is interrupted, and returns within an iteration of
     * either. An interrupt stays set. Other threads may use the solver meanwhile, and no later result depends on the call.
     *
     * @param solver the service's own, so that its back end and options are the ones that get warm. Models that they do not
     *     suit are skipped
     * @return how many solves ended at a solution
     * @throws IllegalArgumentException if the time is negative
     */
    public static int run(Solver solver, Duration time) {
        Objects.requireNonNull(solver, "solver");
        if (Objects.requireNonNull(time, "time").isNegative()) {
            throw new IllegalArgumentException("the time for a warm-up must not be negative, but is " + time);
        }
        long start = System.nanoTime();
        SolveRequest cold = SolveRequest.cold().withListener(iteration -> goesOn(start, time));
        SolveRequest warm = SolveRequest.warm().withListener(iteration -> goesOn(start, time));
        Random random = new Random(1);
        int solved = 0;
        for (int turn = 0; goesOn(start, time); turn++) {
            Model model = KINDS.get(turn % KINDS.size()).apply(random);
            try (PreparedProblem prepared = solver.prepare(model.compile().newProblem())) {
                solved += prepared.run(cold).status().isSolved() ? 1 : 0;
                solved += prepared.run(warm).status().isSolved() ? 1 : 0;
            } catch (InvalidOptionException unsuited) {
                // Some options suit only one kind of model, as Gauss-Newton suits a fit. The others need no warming.
            }
        }
        return solved;
    }

    private static boolean goesOn(long start, Duration time) {
        return !Thread.currentThread().isInterrupted()
                && Duration.ofNanos(System.nanoTime() - start).compareTo(time) < 0;
    }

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
}
