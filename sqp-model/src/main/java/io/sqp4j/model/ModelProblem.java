package io.sqp4j.model;

import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Sparsity;
import io.sqp4j.model.tape.Evaluator;
import io.sqp4j.spi.support.ChosenStart;
import io.sqp4j.spi.support.ModelAccess;
import io.sqp4j.spi.support.ModelAlgebra;
import io.sqp4j.spi.support.StatedDecisions;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A {@link CompiledModel} as a {@link Problem} with exact derivatives, for one thread at a time. Its parameters, bounds
 * and start are its own, and may be set between the solves of a {@link io.sqp4j.PreparedProblem}.
 *
 * <p>Each setter takes a handle, an index or a name. It throws {@link IllegalArgumentException}, and changes nothing,
 * if that is not of this model, if a value is not finite, or if bounds are crossed or NaN.
 *
 * <p>While one thread solves, evaluates or sets a problem, any other that tries to gets an {@link IllegalStateException}.
 */
public final class ModelProblem implements Problem {
    private static final Set<Derivative> ALL = Set.of(Derivative.values());

    final Ownership ownership = new Ownership();
    final CompiledModel model;
    final Evaluator evaluator;
    final Settings variables;
    final Settings constraints;
    final Settings parameters;

    /** A form serves only within solves of its original, whose {@link SolverAccess} tells it when to forget. */
    private boolean isForm;

    /** Whether this is a subproblem of branch and bound, which sees to the decisions itself. */
    private boolean isContinuous;

    /** Makes a problem as another was when a solution was read from it. */
    ModelProblem(CompiledModel model, double[] parameterValues, Settings ofVariables, Settings ofConstraints) {
        this(model);
        variables.copyAllFrom(ofVariables);
        constraints.copyAllFrom(ofConstraints);
        setParameters(IntStream.range(0, parameterValues.length).toArray(), parameterValues);
    }

    ModelProblem(CompiledModel model) {
        this.model = model;
        variables = new Settings(model.variables, "the start of variable");
        constraints = new Settings(model.constraints, "the start multiplier of constraint");
        parameters = new Settings(model.parameters, "parameter");
        evaluator = model.program.newEvaluator(model.parameters.values);
    }

    /** Sets a parameter. */
    public void setParameter(Parameter parameter, double value) {
        setParameter(model.indexOf(parameter), value);
    }

    /** Sets a parameter by name. */
    public void setParameter(String name, double value) {
        setParameter(model.parameterIndex(name), value);
    }

    /** Sets a parameter by index. */
    public void setParameter(int parameter, double value) {
        ownership.enter();
        try {
            parameters.setValue(parameter, value);
            evaluator.setParameter(parameter, value);
        } finally {
            ownership.leave();
        }
    }

    /** Sets each of some parameters to the value in the same place, in arrays of one length. */
    public void setParameters(Parameter[] handles, double[] values) {
        setParameters(Arrays.stream(handles).mapToInt(model::indexOf).toArray(), values);
    }

    /** Sets all parameters of the array that {@link Model#parameters} made under a name, with a value for each. */
    public void setParameters(String name, double[] values) {
        setParameters(model.parameters.indicesOfArray(name), values);
    }

    /** Sets the bounds of a variable. */
    public void setVariableBounds(Variable variable, double lower, double upper) {
        setVariableBounds(model.indexOf(variable), lower, upper);
    }

    /** Sets the bounds of a variable by name. */
    public void setVariableBounds(String name, double lower, double upper) {
        setVariableBounds(model.variableIndex(name), lower, upper);
    }

    /** Sets the bounds of a variable by index. */
    public void setVariableBounds(int variable, double lower, double upper) {
        ownership.enter();
        try {
            variables.setBounds(variable, lower, upper);
        } finally {
            ownership.leave();
        }
    }

    /** Sets the bounds of a constraint. If it relates two expressions, they bound the left minus the right. */
    public void setConstraintBounds(Constraint constraint, double lower, double upper) {
        setConstraintBounds(model.indexOf(constraint), lower, upper);
    }

    /** Sets the bounds of a constraint by name. */
    public void setConstraintBounds(String name, double lower, double upper) {
        setConstraintBounds(model.constraintIndex(name), lower, upper);
    }

    /** Sets the bounds of a constraint by index. */
    public void setConstraintBounds(int constraint, double lower, double upper) {
        ownership.enter();
        try {
            constraints.setBounds(constraint, lower, upper);
        } finally {
            ownership.leave();
        }
    }

    /** Sets the start of a variable. */
    public void setStart(Variable variable, double value) {
        setStart(model.indexOf(variable), value);
    }

    /** Sets the start of a variable by name. */
    public void setStart(String name, double value) {
        setStart(model.variableIndex(name), value);
    }

    /** Sets the start of a variable by index. */
    public void setStart(int variable, double value) {
        ownership.enter();
        try {
            variables.setValue(variable, value);
        } finally {
            ownership.leave();
        }
    }

    /** Returns the model that this is a problem of, for its names. */
    public CompiledModel compiledModel() {
        return model;
    }

    /** Returns the present value of a parameter. */
    public double parameter(Parameter parameter) {
        return parameter(model.indexOf(parameter));
    }

    /** Returns the present value of a parameter by name. */
    public double parameter(String name) {
        return parameter(model.parameterIndex(name));
    }

    /** Returns the present value of a parameter by index. */
    public double parameter(int parameter) {
        return parameters.value(model.parameters.checked(parameter));
    }

    /** Returns the present values of the array that {@link Model#parameters} made under a name. */
    public double[] parameters(String name) {
        return Arrays.stream(model.parameters.indicesOfArray(name))
                .mapToDouble(parameters::value)
                .toArray();
    }

    /** Returns the present lower bound of a variable. */
    public double variableLower(Variable variable) {
        return variables.lower(model.indexOf(variable));
    }

    /** Returns the present lower bound of a variable by name. */
    public double variableLower(String name) {
        return variables.lower(model.variableIndex(name));
    }

    /** Returns the present upper bound of a variable. */
    public double variableUpper(Variable variable) {
        return variables.upper(model.indexOf(variable));
    }

    /** Returns the present upper bound of a variable by name. */
    public double variableUpper(String name) {
        return variables.upper(model.variableIndex(name));
    }

    /** Returns the present lower bound of a constraint. */
    public double constraintLower(Constraint constraint) {
        return constraints.lower(model.indexOf(constraint));
    }

    /** Returns the present lower bound of a constraint by name. */
    public double constraintLower(String name) {
        return constraints.lower(model.constraintIndex(name));
    }

    /** Returns the present upper bound of a constraint. */
    public double constraintUpper(Constraint constraint) {
        return constraints.upper(model.indexOf(constraint));
    }

    /** Returns the present upper bound of a constraint by name. */
    public double constraintUpper(String name) {
        return constraints.upper(model.constraintIndex(name));
    }

    /** Reads a result of this problem in the model's terms. Call it before changing a parameter. */
    public Solution solution(Result result) {
        return new Solution(model, result, parameterValues(), variables.snapshot(), constraints.snapshot());
    }

    @Override
    public int variableCount() {
        return model.variableCount();
    }

    @Override
    public int constraintCount() {
        return model.constraintCount();
    }

    @Override
    public int parameterCount() {
        return model.parameterCount();
    }

    @Override
    public Set<Derivative> derivatives() {
        return ALL;
    }

    @Override
    public Sense sense() {
        return model.maximize ? Sense.MAXIMIZE : Sense.MINIMIZE;
    }

    @Override
    public void variableBounds(double[] lower, double[] upper) {
        variables.copyBounds(lower, upper);
    }

    @Override
    public void constraintBounds(double[] lower, double[] upper) {
        constraints.copyBounds(lower, upper);
    }

    @Override
    public void start(double[] x) {
        variables.copyValues(x);
    }

    @Override
    public void startMultipliers(double[] multipliers) {
        constraints.copyValues(multipliers);
    }

    @Override
    public void startBoundMultipliers(double[] multipliers) {
        copyIfDeclared(model.variables.boundMultipliers, multipliers);
    }

    @Override
    public void typicalVariableSizes(double[] sizes) {
        copyIfDeclared(model.variables.sizes, sizes);
    }

    @Override
    public void typicalConstraintSizes(double[] sizes) {
        copyIfDeclared(model.constraints.sizes, sizes);
    }

    @Override
    public double typicalObjectiveSize() {
        return model.objectiveSize;
    }

    @Override
    public double objective(double[] x) {
        ownership.enter();
        try {
            moveTo(x);
            return evaluator.objective();
        } finally {
            ownership.leave();
        }
    }

    @Override
    public void constraints(double[] x, double[] values) {
        ownership.enter();
        try {
            Checks.length("values", values, model.constraintCount());
            moveTo(x);
            evaluator.constraints(values);
        } finally {
            ownership.leave();
        }
    }

    @Override
    public void gradient(double[] x, double[] gradient) {
        ownership.enter();
        try {
            Checks.length("gradient", gradient, model.variableCount());
            moveTo(x);
            evaluator.gradient(gradient);
        } finally {
            ownership.leave();
        }
    }

    /** Returns the Jacobian's entries, each once, sorted by row and then by column. */
    @Override
    public Sparsity jacobianPattern() {
        try {
            return model.program.jacobianPattern();
        } catch (OutOfMemoryError full) {
            throw model.noRoom("differentiate", full);
        }
    }

    @Override
    public void jacobian(double[] x, double[] values) {
        ownership.enter();
        try {
            Checks.length("values", values, evaluator.jacobianSize());
            moveTo(x);
            evaluator.jacobian(values);
        } finally {
            ownership.leave();
        }
    }

    /**
     * Returns the entries of the Hessian's lower triangle, each once, sorted by row and then by column.
     *
     * @throws io.sqp4j.InvalidProblemException if they cannot fit the heap
     */
    @Override
    public Sparsity hessianPattern() {
        try {
            return model.program.hessianPattern();
        } catch (OutOfMemoryError full) {
            throw model.noRoom("differentiate", full);
        }
    }

    @Override
    public void hessian(double[] x, double objectiveWeight, double[] constraintWeights, double[] values) {
        ownership.enter();
        try {
            Checks.length("constraintWeights", constraintWeights, model.constraintCount());
            Checks.length("values", values, evaluator.hessianSize());
            moveTo(x);
            evaluator.hessian(objectiveWeight, constraintWeights, values);
        } finally {
            ownership.leave();
        }
    }

    @Override
    public double parameterDerivatives(
            int parameter,
            double[] x,
            double[] constraintWeights,
            double[] gradientDerivative,
            double[] constraintDerivative) {
        ownership.enter();
        try {
            Checks.length("constraintWeights", constraintWeights, model.constraintCount());
            moveTo(x);
            return evaluator.parameterDerivatives(
                    model.parameters.checked(parameter), constraintWeights, gradientDerivative, constraintDerivative);
        } finally {
            ownership.leave();
        }
    }

    @Override
    public Shape objectiveShape() {
        return shapeOf(model.constraintCount());
    }

    @Override
    public Shape constraintShape(int constraint) {
        return shapeOf(model.constraints.checked(constraint));
    }

    @Override
    public String variableName(int variable) {
        return model.variableName(variable);
    }

    @Override
    public String constraintName(int constraint) {
        return model.constraintName(constraint);
    }

    @Override
    public <T> Optional<T> capability(Class<T> type) {
        if (type == ChosenStart.class && (model.hasChosenStart || variables.hasOwnValues())) {
            return Optional.of(type.cast(ChosenStart.INSTANCE));
        }
        if (type == StatedDecisions.class && !isContinuous) {
            return Optional.of(type.cast(model.decisions));
        }
        if (type == ModelAlgebra.class && model.discreteTape != null) {
            return Optional.of(type.cast(new TreeAccess(this, model.discreteTape)));
        }
        return type == ModelAccess.class
                ? Optional.of(type.cast(new SolverAccess(this)))
                : Problem.super.capability(type);
    }

    /** Returns a copy of this problem that has no decisions. */
    ModelProblem continuousCopy() {
        ModelProblem copy = copy();
        copy.isContinuous = true;
        return copy;
    }

    /** Returns whether this is the user's own problem, and no subproblem of branch and bound. */
    boolean isWhole() {
        return !isContinuous;
    }

    /** Returns a problem with these settings and a workspace of its own. */
    ModelProblem copy() {
        ownership.enter();
        try {
            return new ModelProblem(model, parameterValues(), variables, constraints);
        } finally {
            ownership.leave();
        }
    }

    double[] parameterValues() {
        double[] values = new double[model.parameterCount()];
        parameters.copyValues(values);
        return values;
    }

    boolean hasModelsBounds(int variable, int constraint) {
        return variables.hasCatalogsBounds(variable) && constraints.hasCatalogsBounds(constraint);
    }

    /** Takes over the settings of the problem that this is a form of, and a start for all its own variables. */
    void follow(ModelProblem original, double[] start) {
        isForm = true;
        variables.copyFirstFrom(original.variables);
        constraints.copyFirstFrom(original.constraints);
        for (int j = 0; j < start.length; j++) {
            variables.setValue(j, start[j]);
        }
        for (int p = 0; p < original.parameterCount(); p++) {
            followParameter(p, original.parameters.value(p));
        }
    }

    void followParameter(int parameter, double value) {
        if (Double.compare(parameters.value(parameter), value) != 0) {
            setParameter(parameter, value);
        }
    }

    private void setParameters(int[] indices, double[] values) {
        if (values.length != indices.length) {
            throw new IllegalArgumentException(indices.length + " parameters were given " + values.length + " values");
        }
        for (int k = 0; k < indices.length; k++) {
            parameters.checkValue(indices[k], values[k]);
        }
        ownership.enter();
        try {
            for (int k = 0; k < indices.length; k++) {
                parameters.setValue(indices[k], values[k]);
                evaluator.setParameter(indices[k], values[k]);
            }
        } finally {
            ownership.leave();
        }
    }

    private static void copyIfDeclared(double @Nullable [] source, double[] target) {
        if (source != null) {
            System.arraycopy(source, 0, target, 0, source.length);
        }
    }

    /** A user's function may read data that have changed, unless this thread is within a solve. Call it as the owner. */
    void forgetIfStale() {
        if (model.mayReadData && !isForm && ownership.isOutermost()) {
            evaluator.forget();
        }
    }

    void moveTo(double[] x) {
        Checks.length("x", x, model.variableCount());
        forgetIfStale();
        evaluator.moveTo(x);
    }

    private Shape shapeOf(int function) {
        int degree = model.program.degreeOf(function);
        return degree <= 1 ? Shape.LINEAR : degree == 2 ? Shape.QUADRATIC : Shape.NONLINEAR;
    }
}
