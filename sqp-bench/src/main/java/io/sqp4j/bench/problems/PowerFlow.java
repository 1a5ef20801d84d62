package io.sqp4j.bench.problems;

import static io.sqp4j.model.Functions.cos;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sum;

import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * AC optimal power flow in polar form, per unit and from a flat start. A line of series admittance g + ib from bus i to bus j
 * carries P + iQ = (g - ib)(Vᵢ² - VᵢVⱼ exp(i(θᵢ - θⱼ))), with P² + Q² limited at both ends.
 *
 * <p>The buses lie on a square in a chain, with a cross line at about every second one. Every third has a generator that could
 * serve its neighbours, so the problem is feasible. Prices differ, so cheap generators export until their lines are full.
 */
final class PowerFlow {
    static final double LINE_LIMIT = 1;

    private static final int BUSES_PER_GENERATOR = 3;
    private static final double VOLTAGE_BAND = 0.06;
    private static final double LARGEST_LOAD = 0.4;
    private static final double REACTIVE_PER_ACTIVE_LOAD = 0.3;
    private static final double GENERATOR_LIMIT = 4;
    private static final double RESISTANCE_PER_REACTANCE = 0.2;

    private final Model model = new Model();
    private final Random random = new Random(1);
    private final Variable[] voltage;
    private final Variable[] angle;

    /** For each bus, the power that leaves it by each line, and the negated power of its generator. */
    private final List<List<Expression>> active = new ArrayList<>();

    private final List<List<Expression>> reactive = new ArrayList<>();

    private PowerFlow(int buses) {
        voltage = model.variables("voltage", buses);
        angle = model.variables("angle", buses);
    }

    static Model model(int size) {
        // A bus has two variables, and so has a generator.
        return new PowerFlow(size * BUSES_PER_GENERATOR / (2 * BUSES_PER_GENERATOR + 2)).build();
    }

    private Model build() {
        int side = (int) Math.ceil(Math.sqrt(voltage.length));
        List<Expression> costs = new ArrayList<>();
        for (int bus = 0; bus < voltage.length; bus++) {
            voltage[bus].bounds(1 - VOLTAGE_BAND, 1 + VOLTAGE_BAND).start(1);
            active.add(new ArrayList<>());
            reactive.add(new ArrayList<>());
            if (bus % BUSES_PER_GENERATOR == 0) {
                costs.add(addGenerator(bus));
            }
            if (bus > 0) {
                addLine(bus - 1, bus);
            }
            if (bus >= side && random.nextBoolean()) {
                addLine(bus - side, bus);
            }
        }
        angle[0].bounds(0, 0);
        for (int bus = 0; bus < voltage.length; bus++) {
            double load = random.nextDouble(LARGEST_LOAD / 2, LARGEST_LOAD);
            model.subjectTo(sum(active.get(bus)).equalTo(-load));
            model.subjectTo(sum(reactive.get(bus)).equalTo(-REACTIVE_PER_ACTIVE_LOAD * load));
        }
        model.minimize(sum(costs));
        return model;
    }

    /** Returns the generator's cost. */
    private Expression addGenerator(int bus) {
        Variable power = model.variable("power[" + bus + "]").bounds(0, GENERATOR_LIMIT);
        Variable reactivePower =
                model.variable("reactive[" + bus + "]").bounds(-GENERATOR_LIMIT / 2, GENERATOR_LIMIT / 2);
        active.get(bus).add(power.negated());
        reactive.get(bus).add(reactivePower.negated());
        return power.times(random.nextDouble(1000, 5000)).plus(power.squared().times(random.nextDouble(10, 100)));
    }

    private void addLine(int first, int second) {
        double reactance = random.nextDouble(0.02, 0.08);
        double susceptance = -1 / (reactance * (1 + RESISTANCE_PER_REACTANCE * RESISTANCE_PER_REACTANCE));
        double conductance = -RESISTANCE_PER_REACTANCE * susceptance;
        addEnd(first, second, conductance, susceptance);
        addEnd(second, first, conductance, susceptance);
    }

    private void addEnd(int from, int to, double conductance, double susceptance) {
        Expression product = voltage[from].times(voltage[to]);
        Expression difference = angle[from].minus(angle[to]);
        Expression inPhase = voltage[from].squared().minus(product.times(cos(difference)));
        Expression inQuadrature = product.times(sin(difference));
        Expression p = inPhase.times(conductance).minus(inQuadrature.times(susceptance));
        Expression q = inPhase.times(-susceptance).minus(inQuadrature.times(conductance));
        active.get(from).add(p);
        reactive.get(from).add(q);
        model.subjectTo(p.squared().plus(q.squared()).atMost(LINE_LIMIT * LINE_LIMIT));
    }
}
