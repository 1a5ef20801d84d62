package io.sqp4j;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Builds a {@link Problem} from lambdas. Each callback follows the contract of the {@link Problem} method of the same
 * name, and arrays are copied. A built problem is as thread-safe as its lambdas.
 *
 * <pre>{@code
 * Problem problem = Problem.builder(2)
 *         .minimize(x -> x[0] + x[1])
 *         .constraints(new double[] {1}, new double[] {1}, (x, c) -> c[0] = x[0] * x[0] + x[1] * x[1])
 *         .build();
 * }</pre>
 */
public final class ProblemBuilder {
    /** Computes an array of values at a point. */
    @FunctionalInterface
    public interface VectorFunction {
        /** Writes the values at x. */
        void evaluate(double[] x, double[] values);
    }

    /** Computes a weighted sum of Hessians; see {@link Problem#hessian}. */
    @FunctionalInterface
    public interface HessianFunction {
        /** Writes the lower triangle at x. */
        void evaluate(double[] x, double objectiveWeight, double[] constraintWeights, double[] values);
    }

    final int variableCount;
    final List<Decision> decisions = new ArrayList<>();
    final BitSet binaries = new BitSet();
    Problem.Sense sense = Problem.Sense.MINIMIZE;
    double @Nullable [] start;
    double @Nullable [] variableLower;
    double @Nullable [] variableUpper;
    double[] constraintLower = {};
    double[] constraintUpper = {};
    double @Nullable [] variableSizes;
    double @Nullable [] constraintSizes;
    double objectiveSize;

    @Nullable
    List<String> variableNames;

    @Nullable
    List<String> constraintNames;

    @Nullable
    ToDoubleFunction<double[]> objective;

    @Nullable
    VectorFunction constraints;

    @Nullable
    VectorFunction gradient;

    @Nullable
    VectorFunction jacobian;

    @Nullable
    HessianFunction hessian;

    @Nullable
    Sparsity jacobianPattern;

    @Nullable
    Sparsity hessianPattern;

    @Nullable
    Executor differenceExecutor;

    @Nullable
    BatchFunction objectiveBatch;

    @Nullable
    BatchFunction constraintBatch;

    @Nullable
    BatchFunction residualBatch;

    int residualCount;
    double @Nullable [] weights;
    List<ResidualBlock> residualBlocks = List.of();

    @Nullable
    VectorFunction residuals;

    @Nullable
    VectorFunction residualJacobian;

    @Nullable
    Sparsity residualJacobianPattern;

    @Nullable
    Loss loss;

    ProblemBuilder(int variableCount) {
        if (variableCount < 0) {
            throw new InvalidProblemException("the variable count is " + variableCount + "; it cannot be negative");
        }
        this.variableCount = variableCount;
    }

    /** Sets the function to minimise. With no objective, the solver seeks a feasible point. */
    public ProblemBuilder minimize(ToDoubleFunction<double[]> objective) {
        this.objective = objective;
        sense = Problem.Sense.MINIMIZE;
        return this;
    }

    /** Sets the function to maximise. */
    public ProblemBuilder maximize(ToDoubleFunction<double[]> objective) {
        this.objective = objective;
        sense = Problem.Sense.MAXIMIZE;
        return this;
    }

    /** Makes this a {@link LeastSquaresProblem}, which minimises the sum of the squares of some residuals. */
    public ProblemBuilder residuals(int count, VectorFunction function) {
        if (count < 0) {
            throw new InvalidProblemException("the residual count is " + count + "; it cannot be negative");
        }
        residualCount = count;
        residuals = Objects.requireNonNull(function, "function");
        return this;
    }

    /** Supplies the residuals' Jacobian, which is dense unless {@link #residualJacobianPattern} is given. */
    public ProblemBuilder residualJacobian(VectorFunction function) {
        residualJacobian = function;
        return this;
    }

    /** Declares the residuals' Jacobian sparse. */
    public ProblemBuilder residualJacobianPattern(Sparsity pattern) {
        residualJacobianPattern = pattern;
        return this;
    }

    /** Sets a weight for each residual's square, which is otherwise 1. */
    public ProblemBuilder weights(double... values) {
        weights = values.clone();
        return this;
    }

    /** Sets what each residual adds to the objective, which is otherwise its square. */
    public ProblemBuilder loss(Loss function) {
        loss = Objects.requireNonNull(function, "function");
        return this;
    }

    /** Groups the first residuals into blocks, as {@link LeastSquaresProblem#residualBlocks} does. */
    public ProblemBuilder residualBlocks(List<ResidualBlock> blocks) {
        residualBlocks = List.copyOf(blocks);
        return this;
    }

    /** Sets the start point, which is otherwise zero. */
    public ProblemBuilder start(double... x) {
        start = onePerVariable("the start point", x);
        return this;
    }

    /** Sets the bounds on the variables. An infinity leaves a side open. */
    public ProblemBuilder bounds(double[] lower, double[] upper) {
        variableLower = onePerVariable("the array of lower bounds", lower);
        variableUpper = onePerVariable("the array of upper bounds", upper);
        return this;
    }

    /** Sets all the constraints: lower ≤ function(x) ≤ upper. */
    public ProblemBuilder constraints(double[] lower, double[] upper, VectorFunction function) {
        if (lower.length != upper.length) {
            throw new InvalidProblemException("the constraints have " + lower.length + " lower bounds but "
                    + upper.length + " upper bounds; each constraint needs one of each");
        }
        constraintLower = lower.clone();
        constraintUpper = upper.clone();
        constraints = function;
        return this;
    }

    /** Names each variable, for messages. They are otherwise x[0], x[1] and so on. */
    public ProblemBuilder variableNames(String... names) {
        requireOneEach("the array of names", names.length, variableCount, "variables");
        variableNames = checkedNames("variable", names);
        return this;
    }

    /** Names each constraint, for messages. They are otherwise c[0], c[1] and so on. */
    public ProblemBuilder constraintNames(String... names) {
        constraintNames = checkedNames("constraint", names);
        return this;
    }

    /** Makes some variables integers. */
    public ProblemBuilder integer(int... variables) {
        for (int variable : variables) {
            decision(Decision.integer(variable));
        }
        return this;
    }

    /** Makes some variables integers, and narrows their bounds to 0 and 1. */
    public ProblemBuilder binary(int... variables) {
        integer(variables);
        for (int variable : variables) {
            binaries.set(variable);
        }
        return this;
    }

    /** Adds a decision, such as a lot size or a limit on the number of nonzero variables. */
    public ProblemBuilder decision(Decision decision) {
        for (int variable : decision.variables()) {
            if (variable >= variableCount) {
                throw new InvalidProblemException("a decision names variable " + variable + ", but the problem has "
                        + variableCount + " variables");
            }
        }
        decisions.add(decision);
        return this;
    }

    /** Supplies the objective's gradient. */
    public ProblemBuilder gradient(VectorFunction function) {
        gradient = function;
        return this;
    }

    /** Supplies the Jacobian, which is dense unless {@link #jacobianPattern} is given. */
    public ProblemBuilder jacobian(VectorFunction function) {
        jacobian = function;
        return this;
    }

    /** Declares the Jacobian sparse. */
    public ProblemBuilder jacobianPattern(Sparsity pattern) {
        jacobianPattern = pattern;
        return this;
    }

    /** Supplies the Hessian, which is dense unless {@link #hessianPattern} is given. */
    public ProblemBuilder hessian(HessianFunction function) {
        hessian = function;
        return this;
    }

    /** Declares the Hessian sparse. */
    public ProblemBuilder hessianPattern(Sparsity pattern) {
        hessianPattern = pattern;
        return this;
    }

    /** Declares the lambdas thread-safe, and has finite differences evaluated side by side on an executor. */
    public ProblemBuilder differenceExecutor(Executor executor) {
        Objects.requireNonNull(executor, "executor");
        differenceExecutor = executor;
        return this;
    }

    /** Supplies the objective for many points at once, beside the one for a single point. */
    public ProblemBuilder objectiveBatch(BatchFunction function) {
        objectiveBatch = Objects.requireNonNull(function, "function");
        return this;
    }

    /** Supplies the constraints for many points at once, beside those for a single point. */
    public ProblemBuilder constraintBatch(BatchFunction function) {
        constraintBatch = Objects.requireNonNull(function, "function");
        return this;
    }

    /** Supplies the residuals for many points at once, beside those for a single point. */
    public ProblemBuilder residualBatch(BatchFunction function) {
        residualBatch = Objects.requireNonNull(function, "function");
        return this;
    }

    /** Declares the magnitude that each variable ordinarily has, or 0 for none. This is rarely needed. */
    public ProblemBuilder typicalVariableSizes(double... sizes) {
        variableSizes =
                checkedSizes("variable", "x", variableNames, onePerVariable("the array of typical sizes", sizes));
        return this;
    }

    /** Declares the magnitude that each constraint's terms ordinarily have, or 0 for none. This is rarely needed. */
    public ProblemBuilder typicalConstraintSizes(double... sizes) {
        constraintSizes = checkedSizes("constraint", "c", constraintNames, sizes.clone());
        return this;
    }

    /** Declares the magnitude that the objective ordinarily has, or 0 for none. This is rarely needed. */
    public ProblemBuilder typicalObjectiveSize(double size) {
        if (!isSize(size)) {
            throw badSize("the objective", size);
        }
        objectiveSize = size;
        return this;
    }

    /** Returns the problem. Later changes to this builder do not affect it. */
    public Problem build() {
        requireSingle(objectiveBatch, objective, "objectiveBatch", "minimize() or maximize()");
        requireSingle(constraintBatch, constraints, "constraintBatch", "constraints()");
        requireSingle(residualBatch, residuals, "residualBatch", "residuals()");
        if (constraintSizes != null) {
            requireOneEach("the array of typical sizes", constraintSizes.length, constraintLower.length, "constraints");
        }
        if (constraintNames != null) {
            requireOneEach("the array of names", constraintNames.size(), constraintLower.length, "constraints");
        }
        if (residuals != null) {
            if (objective != null || gradient != null) {
                throw new InvalidProblemException(
                        "the problem has residuals, which make its objective, but also an objective or a gradient");
            }
            return new LambdaFit(this, residuals);
        }
        if (residualJacobian != null || residualJacobianPattern != null || weights != null || loss != null) {
            throw new InvalidProblemException(
                    "the problem has weights, a loss or a Jacobian for residuals, but no residuals");
        }
        if (!residualBlocks.isEmpty()) {
            throw new InvalidProblemException("the problem has residual blocks, but no residuals");
        }
        return new LambdaProblem(this);
    }

    private static void requireSingle(
            @Nullable BatchFunction batch, @Nullable Object single, String name, String remedy) {
        if (batch != null && single == null) {
            throw new InvalidProblemException(
                    name + "() was given, but not the same function for a single point; call " + remedy + " too");
        }
    }

    private double[] onePerVariable(String what, double[] values) {
        requireOneEach(what, values.length, variableCount, "variables");
        return values.clone();
    }

    private static void requireOneEach(String what, int length, int count, String owners) {
        if (length != count) {
            throw new InvalidProblemException(
                    what + " has length " + length + ", but the problem has " + count + " " + owners);
        }
    }

    private static List<String> checkedNames(String owner, String[] names) {
        for (int k = 0; k < names.length; k++) {
            if (names[k] == null) {
                throw new InvalidProblemException("the name of " + owner + " " + k + " is null; each needs a name");
            }
        }
        return List.of(names);
    }

    /** A refusal uses the names that have been given so far. */
    private static double[] checkedSizes(String owner, String stem, @Nullable List<String> names, double[] sizes) {
        for (int k = 0; k < sizes.length; k++) {
            if (!isSize(sizes[k])) {
                String name = names != null && k < names.size() ? names.get(k) : stem + "[" + k + "]";
                throw badSize(owner + " " + name, sizes[k]);
            }
        }
        return sizes;
    }

    private static boolean isSize(double size) {
        return size >= 0 && Double.isFinite(size);
    }

    private static InvalidProblemException badSize(String owner, double size) {
        return new InvalidProblemException(
                "the typical size of " + owner + " is " + size + "; it must be finite and positive, or 0 for none");
    }
}
