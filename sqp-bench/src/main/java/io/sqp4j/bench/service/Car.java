package io.sqp4j.bench.service;

import static io.sqp4j.model.Functions.sum;

import io.sqp4j.Result;
import io.sqp4j.bench.control.Bicycle;
import io.sqp4j.bench.control.Plant;
import io.sqp4j.bench.control.Plant.Quantity;
import io.sqp4j.model.CompiledModel;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/** The model of a predictive controller for the {@link Bicycle}, written out stage by stage. */
final class Car {
    private static final Plant PLANT = new Bicycle();
    private static final int STATES = PLANT.states().size();

    static final double SECONDS_PER_STEP = PLANT.secondsPerStep();

    final CompiledModel model;
    private final Parameter[] measured = new Parameter[STATES];
    private final Parameter clock;
    private final Variable[][] states;

    Car(int horizon) {
        Model built = new Model();
        for (int i = 0; i < STATES; i++) {
            measured[i] = built.parameter("measured" + i, 0);
        }
        clock = built.parameter("clock", 0);
        states = new Variable[horizon][];
        List<Expression> costs = new ArrayList<>();
        for (int k = 0; k < horizon; k++) {
            Variable[] state = variables(built, PLANT.states());
            Variable[] control = variables(built, PLANT.controls());
            Expression[] reached = PLANT.step(k == 0 ? measured : states[k - 1], control);
            for (int i = 0; i < STATES; i++) {
                built.subjectTo(state[i].equalTo(reached[i]));
            }
            costs.add(PLANT.stateCost(state, clock.plus((k + 1) * SECONDS_PER_STEP)));
            costs.add(PLANT.controlCost(control));
            states[k] = state;
        }
        built.minimize(sum(costs));
        model = built.compile();
    }

    /** Returns the state at time 0, on the track and along it. */
    static double[] firstState() {
        return PLANT.firstState();
    }

    void measure(ModelProblem problem, double[] state, double seconds) {
        for (int i = 0; i < STATES; i++) {
            problem.setParameter(measured[i], state[i]);
        }
        problem.setParameter(clock, seconds);
    }

    /** Starts every stage of the plan at one state, in place of the model's zeros. */
    void guess(ModelProblem problem, double[] state) {
        for (Variable[] stage : states) {
            for (int i = 0; i < STATES; i++) {
                problem.setStart(stage[i], state[i]);
            }
        }
    }

    /** Returns the state after a plan's first stage and a disturbance. */
    double[] follow(Result plan, RandomGenerator random) {
        double[] point = plan.point();
        double[] state = new double[STATES];
        for (int i = 0; i < STATES; i++) {
            state[i] = point[states[0][i].index()] + PLANT.states().get(i).disturbance() * random.nextGaussian();
        }
        return state;
    }

    private static Variable[] variables(Model model, List<Quantity> quantities) {
        return quantities.stream()
                .map(each -> model.variable(each.name()).bounds(each.lower(), each.upper()))
                .toArray(Variable[]::new);
    }
}
