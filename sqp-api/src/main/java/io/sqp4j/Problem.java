package io.sqp4j;

import io.sqp4j.spi.support.StatedDecisions;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A smooth problem over plain arrays: minimise or maximise f(x) subject to cL ≤ c(x) ≤ cU and xL ≤ x ≤ xU.
 *
 * <p>The solver calls a problem from the solving thread only, unless it has a {@link #differenceExecutor()}, and never with an x
 * outside its bounds. A callback must
 * not change or keep the arrays it is given as input. Where a function is undefined, return NaN or an infinity, or throw
 * {@link EvaluationException}, and the solver shortens its step. Any other exception ends the solve and reaches the
 * caller as it was thrown.
 *
 * <p>{@link #builder(int)} is the short form, from lambdas. {@link DerivativeCheck} tests derivatives and patterns.
 */
public interface Problem {
    /** Whether the objective is to be made small or large. */
    enum Sense {
        /** Seek a local minimum. */
        MINIMIZE,
        /** Seek a local maximum. */
        MAXIMIZE
    }

    /** A derivative that a problem can supply. The solver approximates the others. */
    enum Derivative {
        /** {@link Problem#gradient} is implemented. */
        GRADIENT,
        /** {@link Problem#jacobian} is implemented. */
        JACOBIAN,
        /** {@link Problem#hessian} is implemented. */
        HESSIAN
    }

    /** What is promised about a function of x. The solver computes constant derivatives once a solve. */
    enum Shape {
        /** The gradient is constant. */
        LINEAR,
        /** The Hessian is constant. */
        QUADRATIC,
        /** Nothing is promised. */
        NONLINEAR
    }

    /** Starts a problem of {@code variableCount} variables that is built from lambdas. */
    static ProblemBuilder builder(int variableCount) {
        return new ProblemBuilder(variableCount);
    }

    /** Returns n, the length of x. */
    int variableCount();

    /** Returns m, the length of c(x). */
    default int constraintCount() {
        return 0;
    }

    /** Returns the derivatives that this problem implements. */
    Set<Derivative> derivatives();

    /** Returns whether to minimise, the default, or to maximise. */
    default Sense sense() {
        return Sense.MINIMIZE;
    }

    /** Writes xL and xU. The arrays arrive filled with -∞ and +∞. Read at the start of every solve. */
    default void variableBounds(double[] lower, double[] upper) {}

    /** Writes cL and cU, equal for an equality. The arrays arrive filled with -∞ and +∞. Read for every solve. */
    default void constraintBounds(double[] lower, double[] upper) {}

    /** Writes the start point, which the solver moves into the bounds. The array arrives filled with zeros. */
    default void start(double[] x) {}

    /** Writes estimates of the constraint multipliers at the start. The array arrives filled with zeros. */
    default void startMultipliers(double[] multipliers) {}

    /**
     * Writes estimates of the bound multipliers z at the start, with the signs of {@link Result#boundMultipliers()}. The
     * solver takes its first working set from them. The array arrives filled with zeros.
     */
    default void startBoundMultipliers(double[] multipliers) {}

    /**
     * Writes the magnitude that each variable ordinarily has, in the problem's own units. This is rarely needed. A size is
     * finite and positive, or 0 to declare none. The array arrives filled with zeros. Read at the start of every solve.
     */
    default void typicalVariableSizes(double[] sizes) {}

    /** Writes the magnitude that each constraint's terms ordinarily have, as {@link #typicalVariableSizes} does. */
    default void typicalConstraintSizes(double[] sizes) {}

    /** Returns the magnitude that f ordinarily has, or 0 to declare none; see {@link #typicalVariableSizes}. */
    default double typicalObjectiveSize() {
        return 0;
    }

    /**
     * Returns the conditions beyond bounds and constraints, such as that a variable is an integer; by default none. Read when
     * the problem is prepared. The functions must be defined between the integers too.
     */
    default List<Decision> decisions() {
        StatedDecisions stated = capability(StatedDecisions.class).orElse(null);
        return stated == null ? List.of() : stated.decisions();
    }

    /** Returns f(x). */
    double objective(double[] x);

    /** Writes c(x). */
    default void constraints(double[] x, double[] values) {
        throw notImplemented("constraints", "constraintCount() is positive");
    }

    /** Writes ∇f(x). The array arrives filled with zeros. */
    default void gradient(double[] x, double[] gradient) {
        throw notImplemented("gradient", "derivatives() includes GRADIENT");
    }

    /**
     * Returns the entries (constraint, variable) of the Jacobian that can be nonzero, or null if it is dense. Without
     * {@link #jacobian}, a pattern still makes finite differences cheaper.
     */
    default @Nullable Sparsity jacobianPattern() {
        return null;
    }

    /**
     * Writes the Jacobian of c: one value for each entry of the pattern, or if dense, ∂cᵢ/∂xⱼ at {@code i * n + j}. The
     * array arrives filled with zeros.
     */
    default void jacobian(double[] x, double[] values) {
        throw notImplemented("jacobian", "derivatives() includes JACOBIAN");
    }

    /**
     * Returns the entries of the Hessian's lower triangle (row ≥ column) that can be nonzero, or null if it is dense.
     * Without {@link #hessian}, a pattern lets the solver difference gradients.
     */
    default @Nullable Sparsity hessianPattern() {
        return null;
    }

    /**
     * Writes the lower triangle of objectiveWeight ∇²f(x) + Σᵢ constraintWeights[i] ∇²cᵢ(x): one value for each entry
     * of the pattern, or if dense, entry (i, j), i ≥ j, at {@code i * (i + 1) / 2 + j}. The weights already carry every
     * sign. The array arrives filled with zeros.
     */
    default void hessian(double[] x, double objectiveWeight, double[] constraintWeights, double[] values) {
        throw notImplemented("hessian", "derivatives() includes HESSIAN");
    }

    /**
     * Declares that the functions and their derivatives may be called from several threads at once, and returns the executor on which
     * the samples of finite differences are then evaluated side by side. By default null: they are evaluated in turn. The result has
     * the same bits either way. Read when the problem is prepared.
     */
    default @Nullable Executor differenceExecutor() {
        return null;
    }

    /** Returns f for many points at once, or null. It takes precedence over the executor. Read when the problem is prepared. */
    default @Nullable BatchFunction objectiveBatch() {
        return null;
    }

    /** Returns c for many points at once, or null; see {@link #objectiveBatch()}. */
    default @Nullable BatchFunction constraintBatch() {
        return null;
    }

    /** Returns what is promised about f, for every value of the parameters. */
    default Shape objectiveShape() {
        return Shape.NONLINEAR;
    }

    /** Returns what is promised about one constraint, for every value of the parameters. */
    default Shape constraintShape(int constraint) {
        return Shape.NONLINEAR;
    }

    /** Returns the name of a variable, for messages. */
    default String variableName(int variable) {
        return "x[" + variable + "]";
    }

    /** Returns the name of a constraint, for messages. */
    default String constraintName(int constraint) {
        return "c[" + constraint + "]";
    }

    /** Returns how many parameters {@link #parameterDerivatives} knows. */
    default int parameterCount() {
        return 0;
    }

    /**
     * Differentiates with respect to one parameter p, for sensitivity analysis. The output arrays
     * arrive filled with zeros.
     *
     * @param gradientDerivative receives ∂/∂p of ∇f(x) + Σᵢ constraintWeights[i] ∇cᵢ(x)
     * @param constraintDerivative receives ∂c/∂p
     * @return ∂f/∂p
     */
    default double parameterDerivatives(
            int parameter,
            double[] x,
            double[] constraintWeights,
            double[] gradientDerivative,
            double[] constraintDerivative) {
        throw notImplemented("parameterDerivatives", "parameterCount() is positive");
    }

    /**
     * Returns what this problem offers of some type beyond this interface: by default itself, if it has that type. The solver
     * asks in this way for the residuals of a fit and the smooth form of a model.
     *
     * <p>A problem that merely wraps another forwards this call, and then solves as that one does. The solver may then
     * evaluate the wrapped problem in its place. It does so only while the two agree in their bounds, their start and their
     * values at a few points.
     */
    default <T> Optional<T> capability(Class<T> type) {
        return type.isInstance(this) ? Optional.of(type.cast(this)) : Optional.empty();
    }

    private static InvalidProblemException notImplemented(String method, String reason) {
        return new InvalidProblemException(reason + ", but the problem does not override " + method + "()");
    }
}
