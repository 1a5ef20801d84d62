package io.sqp4j.model.control;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Functions;
import io.sqp4j.model.Model;
import java.util.function.BiFunction;

/**
 * How the dynamics carry the states over one stage, during which the controls are constant. It also {@linkplain #step
 * integrates} in a plain {@link Model}. Immutable.
 */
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

    /**
     * Returns the states of an ordinary differential equation after one stage, as expressions of a model. A chain of calls
     * is single shooting, and starting each from variables of its own is multiple shooting.
     *
     * <pre>{@code
     * Expression[] x = {constant(1)};
     * for (int i = 0; i < samples.length; i++) {
     *     x = Integrator.rungeKutta(4).step(model, (t, y) -> new Expression[] {y[0].times(rate)}, x, 0.1 * i, 0.1);
     *     residuals[i] = x[0].minus(samples[i]);
     * }
     * }</pre>
     *
     * <p>Collocation adds variables and equations to the model. They start at the value that the given states have
     * at the model's starts, so set those first. The other methods add neither.
     *
     * @param rates maps the time and the states to their rates of change, or with {@link #discrete()} to their next values
     * @param time when the stage begins
     * @throws InvalidProblemException if the time or the length is not finite, or the rates are not one for each state
     */
    public Expression[] step(
            Model model,
            BiFunction<Expression, Expression[], Expression[]> rates,
            Expression[] states,
            double time,
            double length) {
        if (!Double.isFinite(time) || !Double.isFinite(length)) {
            throw new InvalidProblemException(
                    "a step begins at time " + time + " and has length " + length + "; both must be finite");
        }
        return step(model, rates, states, Functions.constant(time), Functions.constant(length));
    }

    /** Does the same with a time and a length that are expressions, such as a period that is to be found. */
    public Expression[] step(
            Model model,
            BiFunction<Expression, Expression[], Expression[]> rates,
            Expression[] states,
            Expression time,
            Expression length) {
        return new ModelStep(this, rates, time, length).end(model, states);
    }

    boolean isImplicit() {
        return kind == Kind.COLLOCATION;
    }

    /** Returns how often a stage evaluates the dynamics. */
    int evaluations() {
        return kind == Kind.RUNGE_KUTTA ? 4 * count : count;
    }

    /** Returns how many times a stage holds the states as variables between its ends. */
    int internalPoints() {
        return kind == Kind.COLLOCATION ? count - 1 : 0;
    }
}
