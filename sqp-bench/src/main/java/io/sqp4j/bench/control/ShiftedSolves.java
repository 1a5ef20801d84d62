package io.sqp4j.bench.control;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Solver;
import io.sqp4j.bench.control.Plant.Pillar;
import io.sqp4j.bench.control.Plant.Quantity;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Functions;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;

/**
 * The baseline: a model written out by hand, whose plan is shifted by hand and solved to convergence by {@code
 * solveFrom}. It maps a time and a state to the controls, and time 0 begins a run. It uses only what the first release
 * has, and its callers see only types of the JDK, so that another class loader can give it that release.
 */
public final class ShiftedSolves implements BiFunction<Double, double[], double[]> {
    private final Plant plant;
    private final Parameter[] measured;
    private final Parameter clock;
    private final ModelProblem problem;
    private final PreparedProblem prepared;
    private final int stride;
    private double[] plan = {};

    public ShiftedSolves(String plantName, int horizon) {
        plant = Plant.named(plantName);
        Model model = new Model();
        measured = plant.states().stream()
                .map(state -> model.parameter("measured " + state.name(), 0))
                .toArray(Parameter[]::new);
        clock = model.parameter("clock", 0);
        List<Expression> costs = new ArrayList<>();
        Expression[] state = measured;
        for (int k = 1; k <= horizon; k++) {
            state = addStage(model, state, clock.plus(k * plant.secondsPerStep()), costs);
        }
        model.minimize(Functions.sum(costs));
        problem = model.compile().newProblem();
        stride = problem.variableCount() / horizon;
        prepared = Solver.create(Options.defaults().with(Option.THREADS, 1)).prepare(problem);
    }

    @Override
    public double[] apply(Double seconds, double[] state) {
        for (int i = 0; i < state.length; i++) {
            problem.setParameter(measured[i], state[i]);
        }
        problem.setParameter(clock, seconds);
        if (seconds == 0) {
            plan = prepared.solve().point();
        } else {
            System.arraycopy(plan, stride, plan, 0, plan.length - stride);
            plan = prepared.solveFrom(plan).point();
        }
        return Arrays.copyOf(plan, plant.controls().size());
    }

    private Expression[] addStage(Model model, Expression[] last, Expression seconds, List<Expression> costs) {
        Expression[] control = variables(model, plant.controls());
        Expression[] state = variables(model, plant.states());
        Expression[] reached = plant.step(last, control);
        for (int i = 0; i < state.length; i++) {
            model.subjectTo(state[i].equalTo(reached[i]));
        }
        for (Pillar pillar : plant.pillars()) {
            Variable slack = model.variable("slack").lowerBound(0);
            model.subjectTo(pillar.clearance(state).plus(slack).atLeast(0));
            costs.add(slack.times(Pillar.PENALTY));
        }
        costs.add(plant.stateCost(state, seconds).plus(plant.controlCost(control)));
        return state;
    }

    private static Expression[] variables(Model model, List<Quantity> quantities) {
        return quantities.stream()
                .map(each -> model.variable(each.name())
                        .bounds(each.lower(), each.upper())
                        .start(each.first()))
                .toArray(Expression[]::new);
    }
}
