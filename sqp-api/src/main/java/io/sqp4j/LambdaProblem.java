package io.sqp4j;

import io.sqp4j.ProblemBuilder.HessianFunction;
import io.sqp4j.ProblemBuilder.VectorFunction;
import io.sqp4j.spi.support.ChosenStart;
import io.sqp4j.spi.support.StatedDecisions;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A snapshot of a {@link ProblemBuilder}. */
sealed class LambdaProblem implements Problem permits LambdaFit {
    private final int variableCount;
    private final Sense sense;
    private final StatedDecisions decisions;
    private final int[] binaries;
    private final Set<Derivative> derivatives;
    private final double @Nullable [] start;
    private final double @Nullable [] variableLower;
    private final double @Nullable [] variableUpper;
    private final double[] constraintLower;
    private final double[] constraintUpper;
    private final double @Nullable [] variableSizes;
    private final double @Nullable [] constraintSizes;
    private final double objectiveSize;
    private final @Nullable List<String> variableNames;
    private final @Nullable List<String> constraintNames;
    private final @Nullable ToDoubleFunction<double[]> objective;
    private final @Nullable VectorFunction constraints;
    private final @Nullable VectorFunction gradient;
    private final @Nullable VectorFunction jacobian;
    private final @Nullable HessianFunction hessian;
    private final @Nullable Sparsity jacobianPattern;
    private final @Nullable Sparsity hessianPattern;
    private final @Nullable Executor differenceExecutor;
    private final @Nullable BatchFunction objectiveBatch;
    private final @Nullable BatchFunction constraintBatch;

    LambdaProblem(ProblemBuilder builder) {
        variableCount = builder.variableCount;
        sense = builder.sense;
        decisions = new StatedDecisions(builder.decisions, false);
        binaries = builder.binaries.isEmpty()
                ? new int[0]
                : builder.binaries.stream().toArray();
        start = builder.start;
        variableLower = builder.variableLower;
        variableUpper = builder.variableUpper;
        constraintLower = builder.constraintLower;
        constraintUpper = builder.constraintUpper;
        variableSizes = builder.variableSizes;
        constraintSizes = builder.constraintSizes;
        objectiveSize = builder.objectiveSize;
        variableNames = builder.variableNames;
        constraintNames = builder.constraintNames;
        objective = builder.objective;
        constraints = builder.constraints;
        gradient = builder.gradient;
        jacobian = builder.jacobian;
        hessian = builder.hessian;
        jacobianPattern = builder.jacobianPattern;
        hessianPattern = builder.hessianPattern;
        differenceExecutor = builder.differenceExecutor;
        objectiveBatch = builder.objectiveBatch;
        constraintBatch = builder.constraintBatch;
        Set<Derivative> supplied = EnumSet.noneOf(Derivative.class);
        if (gradient != null || (objective == null && builder.residuals == null)) {
            supplied.add(Derivative.GRADIENT);
        }
        if (jacobian != null) {
            supplied.add(Derivative.JACOBIAN);
        }
        if (hessian != null) {
            supplied.add(Derivative.HESSIAN);
        }
        derivatives = Collections.unmodifiableSet(supplied);
    }

    @Override
    public int variableCount() {
        return variableCount;
    }

    @Override
    public int constraintCount() {
        return constraintLower.length;
    }

    @Override
    public Set<Derivative> derivatives() {
        return derivatives;
    }

    @Override
    public Sense sense() {
        return sense;
    }

    @Override
    public Shape objectiveShape() {
        return objective == null ? Shape.LINEAR : Shape.NONLINEAR;
    }

    @Override
    public void variableBounds(double[] lower, double[] upper) {
        copyIfGiven(variableLower, lower);
        copyIfGiven(variableUpper, upper);
        for (int j : binaries) {
            lower[j] = Math.max(lower[j], 0);
            upper[j] = Math.min(upper[j], 1);
        }
    }

    @Override
    public void constraintBounds(double[] lower, double[] upper) {
        copyIfGiven(constraintLower, lower);
        copyIfGiven(constraintUpper, upper);
    }

    @Override
    public void start(double[] x) {
        copyIfGiven(start, x);
    }

    @Override
    public <T> Optional<T> capability(Class<T> type) {
        if (type == StatedDecisions.class) {
            return Optional.of(type.cast(decisions));
        }
        return type == ChosenStart.class && start != null
                ? Optional.of(type.cast(ChosenStart.INSTANCE))
                : Problem.super.capability(type);
    }

    @Override
    public void typicalVariableSizes(double[] sizes) {
        copyIfGiven(variableSizes, sizes);
    }

    @Override
    public void typicalConstraintSizes(double[] sizes) {
        copyIfGiven(constraintSizes, sizes);
    }

    @Override
    public double typicalObjectiveSize() {
        return objectiveSize;
    }

    @Override
    public double objective(double[] x) {
        return objective == null ? 0 : objective.applyAsDouble(x);
    }

    @Override
    public void constraints(double[] x, double[] values) {
        if (constraints != null) {
            constraints.evaluate(x, values);
        }
    }

    @Override
    public void gradient(double[] x, double[] values) {
        if (objective != null) {
            Objects.requireNonNull(gradient, "no gradient was given").evaluate(x, values);
        }
    }

    @Override
    public @Nullable Sparsity jacobianPattern() {
        return jacobianPattern;
    }

    @Override
    public void jacobian(double[] x, double[] values) {
        Objects.requireNonNull(jacobian, "no Jacobian was given").evaluate(x, values);
    }

    @Override
    public @Nullable Sparsity hessianPattern() {
        return hessianPattern;
    }

    @Override
    public void hessian(double[] x, double objectiveWeight, double[] constraintWeights, double[] values) {
        Objects.requireNonNull(hessian, "no Hessian was given").evaluate(x, objectiveWeight, constraintWeights, values);
    }

    @Override
    public @Nullable Executor differenceExecutor() {
        return differenceExecutor;
    }

    @Override
    public @Nullable BatchFunction objectiveBatch() {
        return objectiveBatch;
    }

    @Override
    public @Nullable BatchFunction constraintBatch() {
        return constraintBatch;
    }

    @Override
    public String variableName(int variable) {
        return variableNames == null ? Problem.super.variableName(variable) : variableNames.get(variable);
    }

    @Override
    public String constraintName(int constraint) {
        return constraintNames == null ? Problem.super.constraintName(constraint) : constraintNames.get(constraint);
    }

    static void copyIfGiven(double @Nullable [] source, double[] target) {
        if (source != null) {
            System.arraycopy(source, 0, target, 0, source.length);
        }
    }
}
