package io.sqp4j.model;

import io.sqp4j.InvalidProblemException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * A smooth function in Java code, for use inside expressions. Derivatives that it is not given come from differences in
 * its own arguments, and the rest of the model keeps its exact ones. Immutable: each {@code with} returns a new one.
 *
 * <pre>{@code
 * var price = UserFunction.of("price", 2, a -> pricer.value(a[0], a[1]));
 * model.minimize(price.apply(strike, volatility).minus(quote).squared());
 * }</pre>
 *
 * <p>During a solve the code must give the same result for the same arguments. Data that it reads may change between
 * solves. Without {@link #withDifferenceExecutor}, each problem calls it from its solving thread only, so it must be thread-safe
 * only if several problems are solved at once. A result counts the calls as {@link io.sqp4j.Result.Count#USER_FUNCTION_CALLS}.
 * Where it is undefined, it returns NaN or throws {@link io.sqp4j.EvaluationException}; any other exception ends
 * the solve.
 *
 * <p>Differences choose their steps from the function's curvature and noise. They may reach beyond the bounds of a
 * variable, and turn to the other side where the function is undefined. On a noisy or flat function they reach far, so
 * beyond a thousandth of an argument's typical size they take any {@link RuntimeException} to mean undefined.
 */
public final class UserFunction {
    /** Computes the function. It is serialised with a {@link CompiledModel} that uses it. */
    @FunctionalInterface
    public interface Value extends Serializable {
        /** Returns the value at some arguments, which are finite. */
        double at(double[] arguments);
    }

    /** Computes a function of several values. It is serialised as a {@link Value} is. */
    @FunctionalInterface
    public interface Values extends Serializable {
        /** Writes the values at some arguments, which are finite, into an array that arrives filled with zeros. */
        void write(double[] arguments, double[] values);
    }

    /** Computes the function's first or second derivatives. */
    @FunctionalInterface
    public interface Derivative extends Serializable {
        /** Writes the derivatives at some arguments, into an array that arrives filled with zeros. */
        void write(double[] arguments, double[] derivatives);
    }

    /** The Hessian of one call has over half a million entries at this size. */
    private static final int MOST_ARGUMENTS = 1024;

    /** The Hessians of all values of one call share an array. */
    private static final long MOST_SECOND_DERIVATIVES = 1 << 30;

    private final UserCode code;

    private UserFunction(UserCode code) {
        this.code = code;
    }

    /**
     * Returns a function with no derivatives. The name is for messages.
     *
     * @throws InvalidProblemException if the number of arguments is not from 1 to 1024
     */
    public static UserFunction of(String name, int argumentCount, Value value) {
        Objects.requireNonNull(value, "value");
        return ofVector(name, argumentCount, 1, (arguments, values) -> values[0] = value.at(arguments));
    }

    /**
     * Returns a function of several values, for {@link #applyVector}. One call gives them all, and so does one set of differences,
     * which takes the same steps for all of them.
     *
     * @throws InvalidProblemException if the number of arguments is not from 1 to 1024, or there are no values or too many
     */
    public static UserFunction ofVector(String name, int argumentCount, int valueCount, Values values) {
        Objects.requireNonNull(name, "name");
        if (argumentCount < 1 || argumentCount > MOST_ARGUMENTS) {
            throw new InvalidProblemException("the function " + name + " has " + argumentCount
                    + " arguments; it must have from 1 to " + MOST_ARGUMENTS);
        }
        long mostValues = MOST_SECOND_DERIVATIVES / (argumentCount * (argumentCount + 1) / 2);
        if (valueCount < 1 || valueCount > mostValues) {
            throw new InvalidProblemException(
                    "the function " + name + " has " + valueCount + " values; it must have from 1 to " + mostValues);
        }
        double[] sizes = new double[argumentCount];
        Arrays.fill(sizes, 1);
        return new UserFunction(
                new UserCode("the function " + name, sizes, valueCount, Objects.requireNonNull(values, "values")));
    }

    /** Returns this function with its gradient: one derivative for each argument. A vector has one after another: its Jacobian by rows. */
    public UserFunction withGradient(Derivative gradient) {
        Objects.requireNonNull(gradient, "gradient");
        return with(copy -> copy.gradient = gradient);
    }

    /**
     * Returns this function with the lower triangle of its Hessian: entry (i, j), i ≥ j, at i (i + 1) / 2 + j. A vector has one
     * triangle after another.
     */
    public UserFunction withHessian(Derivative hessian) {
        Objects.requireNonNull(hessian, "hessian");
        return with(copy -> copy.hessian = hessian);
    }

    /**
     * Returns this function with the magnitude that each argument ordinarily has, which is otherwise 1. The search for
     * the step of a difference starts from it, so a good size saves calls.
     *
     * @throws InvalidProblemException unless there is one finite and positive size for each argument
     */
    public UserFunction withTypicalSizes(double... sizes) {
        Checks.argumentCount(code.name(), code.arity(), sizes.length, "typical sizes");
        for (double size : sizes) {
            if (size <= 0 || !Double.isFinite(size)) {
                throw new InvalidProblemException(
                        "a typical size of " + code.name() + " is " + size + "; it must be finite and positive");
            }
        }
        return with(copy -> copy.sizes = sizes.clone());
    }

    /**
     * Returns this function with a bound on the absolute error of its value, such as 0.0005 for output with three
     * decimals. Differences then take steps that are long enough to see through it. They measure the noise in any case,
     * and go by the greater of the two, so declare it where it looks smooth from close by, as the error of an adaptive
     * integrator does. It has no effect on a function with a gradient.
     *
     * @param noise the bound, in the units of the value, or of each of a vector's; 0, the default, declares none
     * @throws InvalidProblemException if it is negative or not finite
     */
    public UserFunction withNoise(double noise) {
        if (noise < 0 || !Double.isFinite(noise)) {
            throw new InvalidProblemException(
                    "the noise of " + code.name() + " is " + noise + "; it must be finite and not negative");
        }
        return with(copy -> copy.noise = noise);
    }

    /**
     * Declares the code thread-safe, and returns this function with a solve's differences by its arguments taken side by side on an
     * executor. Results keep their bits. The executor is not serialised: a model that has travelled takes them in turn.
     */
    public UserFunction withDifferenceExecutor(Executor executor) {
        Objects.requireNonNull(executor, "executor");
        return with(copy -> copy.executor = executor);
    }

    /**
     * Returns the function of some expressions. Each call of this method is a call of the code at each point.
     *
     * @throws InvalidProblemException if their number is wrong, or the function has several values
     */
    public Expression apply(Expression... arguments) {
        if (code.valueCount() > 1) {
            throw new InvalidProblemException(
                    code.name() + " has " + code.valueCount() + " values; call applyVector, which returns them all");
        }
        return applyVector(arguments)[0];
    }

    /**
     * Returns all values of the function of some expressions. However many of them a model uses, they cost one call at each point.
     *
     * @throws InvalidProblemException if the number of arguments is wrong
     */
    public Expression[] applyVector(Expression... arguments) {
        return new Arguments(arguments).callAll(code);
    }

    private UserFunction with(Consumer<UserCode> change) {
        UserCode copy = code.copy();
        change.accept(copy);
        return new UserFunction(copy);
    }
}
