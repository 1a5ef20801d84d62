package io.sqp4j.model.control;

import io.sqp4j.InvalidProblemException;

/** How the dynamics carry the states over one stage, during which the controls are constant. Immutable. */
public final class Integrator {
    enum Kind {
        DISCRETE,
        EULER,
        RUNGE_KUTTA,
        COLLOCATION
    }

    /** Order 9. A shorter stage is a better buy than a higher order, since the work grows with the cube of the points. */
    private static final int MOST_POINTS = 5;

    final Kind kind;

    /** The number of steps or of collocation points. */
    final int count;

    private Integrator(Kind kind, int count) {
        this.kind = kind;
        this.count = count;
    }

    /** Returns one step of the classical Runge-Kutta method of order 4, which is the default. */
    public static Integrator rungeKutta() {
        return rungeKutta(1);
    }

    /**
     * Returns equal steps of the classical Runge-Kutta method of order 4.
     *
     * @throws InvalidProblemException if there is not at least one
     */
    public static Integrator rungeKutta(int steps) {
        if (steps < 1) {
            throw new InvalidProblemException(
                    "the number of Runge-Kutta steps in a stage is " + steps + "; it must be at least 1");
        }
        return new Integrator(Kind.RUNGE_KUTTA, steps);
    }

    /**
     * Returns Radau IIA collocation, of order 2 × points - 1. It is L-stable, so it suits stiff plants. One point is the
     * implicit Euler method.
     *
     * @throws InvalidProblemException unless there are 1 to 5 points
     */
    public static Integrator collocation(int points) {
        if (points < 1 || points > MOST_POINTS) {
            throw new InvalidProblemException(
                    "the number of collocation points is " + points + "; it must be from 1 to " + MOST_POINTS);
        }
        return new Integrator(Kind.COLLOCATION, points);
    }

    /** Returns one step of the explicit Euler method. */
    public static Integrator euler() {
        return new Integrator(Kind.EULER, 1);
    }

    /** Returns no integration: the dynamics give the next state, and not its rate of change. */
    public static Integrator discrete() {
        return new Integrator(Kind.DISCRETE, 1);
    }

    /** Returns how many times a stage holds the states as variables between its ends. */
    int internalPoints() {
        return kind == Kind.COLLOCATION ? count - 1 : 0;
    }
}
