package io.sqp4j.bench.control;

import io.sqp4j.bench.control.Plant.Pillar;
import io.sqp4j.bench.control.Plant.Quantity;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Formula;
import io.sqp4j.model.Functions;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.LongSupplier;
import java.util.stream.DoubleStream;

/** Flies or drives a plant under a controller. The same seed gives every controller the same disturbances. */
final class Simulation {
    /** One run. The times leave out the first tick, which is a cold solve, and the path has the state at every tick. */
    static final class Run {
        final double[] micros;
        final double[][] path;
        double cost;

        /** The least distance from a pillar's surface, along straight lines between ticks. It is negative for a hit. */
        double clearance = Double.POSITIVE_INFINITY;

        Run(int ticks) {
            micros = new double[ticks];
            path = new double[ticks + 1][];
        }
    }

    private static final double MICROS_PER_NANO = 1e-3;

    private final Plant plant;
    private final LongSupplier clock;
    private final Formula step;
    private final Formula cost;

    Simulation(Plant plant) {
        this(plant, System::nanoTime);
    }

    /** Times the ticks by a clock in nanoseconds. */
    Simulation(Plant plant, LongSupplier clock) {
        this.clock = clock;
        this.plant = plant;
        int states = plant.states().size();
        int both = states + plant.controls().size();
        step = Formula.of(both, a -> plant.step(Arrays.copyOf(a, states), Arrays.copyOfRange(a, states, both)));
        cost = Formula.of(both + 1, a -> {
            Expression sum = plant.stateCost(a, a[both]).plus(plant.controlCost(Arrays.copyOfRange(a, states, both)));
            for (Pillar pillar : plant.pillars()) {
                Expression shortfall = Functions.max(pillar.clearance(a).negated(), Functions.constant(0));
                sum = sum.plus(shortfall.times(Pillar.PENALTY));
            }
            return new Expression[] {sum};
        });
    }

    /** Runs the loop. Its cost is the controller's own objective, on the states that the plant really took. */
    Run run(BiFunction<Double, double[], double[]> controller, int ticks, long seed) {
        Random random = new Random(seed);
        List<Quantity> states = plant.states();
        Run run = new Run(ticks);
        double[] state = plant.firstState();
        for (int tick = 0; tick <= ticks; tick++) {
            run.path[tick] = state;
            Double seconds = tick * plant.secondsPerStep();
            long began = clock.getAsLong();
            double[] control = controller.apply(seconds, state);
            if (tick > 0) {
                run.micros[tick - 1] = (clock.getAsLong() - began) * MICROS_PER_NANO;
            }
            double[] next = step.evaluate(joined(state, control));
            for (int i = 0; i < next.length; i++) {
                next[i] += states.get(i).disturbance() * random.nextGaussian();
            }
            run.cost += cost.evaluate(joined(joined(next, control), seconds + plant.secondsPerStep()))[0];
            for (Pillar pillar : plant.pillars()) {
                run.clearance = Math.min(run.clearance, distance(pillar, state, next) - pillar.radius());
            }
            state = next;
        }
        return run;
    }

    private static double distance(Pillar pillar, double[] from, double[] to) {
        double east = to[0] - from[0];
        double north = to[1] - from[1];
        double ahead = (pillar.east() - from[0]) * east + (pillar.north() - from[1]) * north;
        double nearest = ahead <= 0 ? 0 : Math.min(1, ahead / (east * east + north * north));
        return Math.hypot(from[0] + nearest * east - pillar.east(), from[1] + nearest * north - pillar.north());
    }

    private static double[] joined(double[] first, double... second) {
        return DoubleStream.concat(Arrays.stream(first), Arrays.stream(second)).toArray();
    }
}
