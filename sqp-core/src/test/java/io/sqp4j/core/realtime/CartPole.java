package io.sqp4j.core.realtime;

import static io.sqp4j.model.Functions.cos;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sum;

import io.sqp4j.Solver;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Formula;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import io.sqp4j.model.control.ControlProblem;
import io.sqp4j.model.control.Controller;
import io.sqp4j.model.control.OptimalControl;

/** A pole to balance on a cart, which is to reach a goal on a short track. The states are two places and their speeds. */
final class CartPole {
    static final double STEP = 0.05;
    static final double MOST_FORCE = 20;
    static final double TRACK = 1.5;

    private static final int SIMULATION_STEPS = 20;
    private static final Formula RATES = Formula.of(5, a -> {
        Expression push = a[4].minus(sin(a[1]).times(a[3].squared()).times(0.08))
                .plus(sin(a[1]).times(cos(a[1])).times(0.981))
                .dividedBy(sin(a[1]).squared().times(0.1).plus(1));
        Expression swing = push.times(cos(a[1])).plus(sin(a[1]).times(9.81)).dividedBy(0.8);
        return new Expression[] {a[2], a[3], push, swing};
    });

    final OptimalControl task = new OptimalControl(30, STEP);
    final Variable[] x = task.states("x", 4);
    final Variable force;
    final Parameter goal = task.reference("goal", 0);

    CartPole() {
        this(1, 1);
    }

    /** Measures the force and the cost in other units. */
    CartPole(double unitsPerNewton, double costUnit) {
        force = task.control("force").bounds(-MOST_FORCE * unitsPerNewton, MOST_FORCE * unitsPerNewton);
        Expression newtons = force.dividedBy(unitsPerNewton);
        x[0].bounds(-TRACK, TRACK);
        task.dynamics(x, RATES.apply(x[0], x[1], x[2], x[3], newtons));
        Expression miss = sum(
                x[0].minus(goal).squared().times(5),
                x[1].squared().times(20),
                x[2].squared().plus(x[3].squared()).times(0.1));
        task.stageCost(miss.plus(newtons.squared().times(0.02)).times(costUnit));
        task.terminalCost(miss.times(10 * costUnit));
    }

    static Controller started(ControlProblem problem, double... state) {
        Controller controller = problem.newController(Solver.create());
        controller.start(state);
        return controller;
    }

    static double[] next(double[] state, double newtons) {
        double[] next = state.clone();
        for (int step = 0; step < SIMULATION_STEPS; step++) {
            double[] rates = RATES.evaluate(next[0], next[1], next[2], next[3], newtons);
            for (int i = 0; i < next.length; i++) {
                next[i] += rates[i] * STEP / SIMULATION_STEPS;
            }
        }
        return next;
    }
}
