package io.sqp4j.bench.control;

import io.sqp4j.model.Expression;
import java.util.Arrays;
import java.util.List;

/**
 * A plant and its task. It uses only what the first release has, so that the baseline can run on that release's jars.
 * That rules out the overloads of {@link Expression} for an int: write 2.0, not 2.
 */
public interface Plant {
    /** A state or a control: its bounds, its value at time 0, and the standard deviation of its disturbance in a step. */
    record Quantity(String name, double lower, double upper, double first, double disturbance) {
        static Quantity free(String name, double first, double disturbance) {
            return new Quantity(name, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, first, disturbance);
        }
    }

    /** An upright cylinder in the plane of the first two states. */
    record Pillar(double east, double north, double radius) {
        /** Plans keep this far from a pillar, in metres, since a gust can undo a plan that just touches. */
        static final double MARGIN = 0.1;

        /** The cost of each square metre by which the squared distance falls short of the margin's. */
        static final double PENALTY = 1000;

        /** Returns what is not negative outside the margin. */
        Expression clearance(Expression[] state) {
            Expression squaredDistance =
                    state[0].minus(east).squared().plus(state[1].minus(north).squared());
            return squaredDistance.minus((radius + MARGIN) * (radius + MARGIN));
        }
    }

    static Plant named(String name) {
        return switch (name) {
            case "quadrotor" -> new Quadrotor();
            case "car" -> new Bicycle();
            default -> throw new IllegalArgumentException("there is no plant " + name + "; choose quadrotor or car");
        };
    }

    double secondsPerStep();

    /** Returns whether a step is one of RK4, or else of Euler's method. */
    boolean usesRungeKutta();

    List<Quantity> states();

    List<Quantity> controls();

    List<Pillar> pillars();

    Expression[] rates(Expression[] state, Expression[] control);

    /** Returns where the first two states should be. */
    Expression[] target(Expression seconds);

    Expression stateCost(Expression[] state, Expression seconds);

    Expression controlCost(Expression[] control);

    default double[] firstState() {
        return states().stream().mapToDouble(Quantity::first).toArray();
    }

    /** Returns the state a step later. */
    default Expression[] step(Expression[] state, Expression[] control) {
        double h = secondsPerStep();
        Expression[] k1 = rates(state, control);
        if (!usesRungeKutta()) {
            return along(state, h, k1);
        }
        Expression[] k2 = rates(along(state, h / 2, k1), control);
        Expression[] k3 = rates(along(state, h / 2, k2), control);
        Expression[] k4 = rates(along(state, h, k3), control);
        return along(state, h / 6, along(along(k1, 1, k4), 2, along(k2, 1, k3)));
    }

    private static Expression[] along(Expression[] from, double length, Expression[] direction) {
        Expression[] to = new Expression[from.length];
        Arrays.setAll(to, i -> from[i].plus(direction[i].times(length)));
        return to;
    }
}
