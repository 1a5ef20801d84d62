package io.sqp4j.bench.control;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.bench.control.Plant.Pillar;
import io.sqp4j.bench.control.Plant.Quantity;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Variable;
import io.sqp4j.model.control.ControlProblem;
import io.sqp4j.model.control.Controller;
import io.sqp4j.model.control.Integrator;
import io.sqp4j.model.control.OptimalControl;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/** The real-time iteration on a plant. It maps a time and a state to the controls, and time 0 begins a run. */
final class RealTimeLoop implements BiFunction<Double, double[], double[]> {
    private final ControlProblem problem;
    private final Controller controller;
    private final Result firstPlan;
    private final double[] controls;

    /** The time of the latest feedback phase. */
    long feedbackNanos;

    /** Solves for the first plan, from a guess of the states at as many nodes as are given. */
    RealTimeLoop(Plant plant, int horizon, double[]... guess) {
        OptimalControl task = new OptimalControl(horizon, plant.secondsPerStep());
        Variable[] state = variables(plant.states(), task::state);
        Variable[] control = variables(plant.controls(), task::control);
        task.integrator(plant.usesRungeKutta() ? Integrator.rungeKutta() : Integrator.euler());
        task.dynamics(state, plant.rates(state, control));
        Expression stateCost = plant.stateCost(state, task.time());
        task.stageCost(stateCost.plus(plant.controlCost(control)));
        task.terminalCost(stateCost);
        for (Pillar pillar : plant.pillars()) {
            task.subjectTo("pillar", pillar.clearance(state).atLeast(0)).soft(Pillar.PENALTY);
        }
        problem = task.compile();
        Solver solver = Solver.create(Options.defaults().with(Option.THREADS, 1));
        controller = problem.newController(solver);
        problem.setState(plant.firstState());
        for (int node = 1; node < guess.length; node++) {
            for (int i = 0; i < state.length; i++) {
                problem.setGuess(state[i], node, guess[node][i]);
            }
        }
        firstPlan = solver.solve(problem.problem());
        controls = new double[control.length];
    }

    @Override
    public double[] apply(Double seconds, double[] state) {
        if (seconds == 0) {
            problem.setTime(0);
            controller.start(firstPlan);
        } else {
            controller.prepare();
        }
        long began = System.nanoTime();
        controller.feedback(state).controls(controls);
        feedbackNanos = System.nanoTime() - began;
        return controls;
    }

    private static Variable[] variables(List<Quantity> quantities, Function<String, Variable> declare) {
        return quantities.stream()
                .map(each -> declare.apply(each.name())
                        .bounds(each.lower(), each.upper())
                        .start(each.first()))
                .toArray(Variable[]::new);
    }
}
