package io.sqp4j.model;

import io.sqp4j.Covariance;
import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.Interpreter;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Result} read in the terms of its model. It holds the best point found, so check {@link #status()} first.
 * Later solves and changes of parameters do not alter it. A handle from another model throws {@link
 * IllegalArgumentException}.
 */
public final class Solution {
    private final CompiledModel model;
    private final Result result;
    private final double[] parameters;
    private final Settings variables;
    private final Settings constraints;
    private final double[] point;
    private final double[] multipliers;
    private final double[] boundMultipliers;
    private final boolean isLikelihood;
    private volatile @Nullable Covariance covariance;

    Solution(CompiledModel model, Result result, double[] parameters, Settings variables, Settings constraints) {
        this(model, result, parameters, variables, constraints, false);
    }

    private Solution(
            CompiledModel model,
            Result result,
            double[] parameters,
            Settings variables,
            Settings constraints,
            boolean isLikelihood) {
        this.isLikelihood = isLikelihood;
        this.variables = variables;
        this.constraints = constraints;
        this.model = model;
        this.result = result;
        this.parameters = parameters;
        point = result.point();
        multipliers = result.multipliers();
        boundMultipliers = result.boundMultipliers();
        if (point.length != model.variableCount() || multipliers.length != model.constraintCount()) {
            throw new IllegalArgumentException("the result has " + point.length + " variables and "
                    + multipliers.length + " constraints, but the model has " + model.variableCount() + " and "
                    + model.constraintCount());
        }
    }

    /** Returns how the solve ended. */
    public Status status() {
        return result.status();
    }

    /** Returns the objective's value. */
    public double objective() {
        return result.objective();
    }

    /** Returns the value of a variable, or of any expression of the model, even one made after the solve. */
    public double value(Expression expression) {
        if (expression instanceof Variable variable) {
            return point[model.indexOf(variable)];
        }
        Graph graph = graphOf(expression);
        return Interpreter.evaluate(graph, expression.nodeIn(graph), point, parameters);
    }

    /** Returns the derivatives of any expression of the model by the variables, in the order of their {@link Variable#index()}. */
    public double[] gradient(Expression expression) {
        Graph graph = graphOf(expression);
        return Interpreter.gradient(graph, expression.nodeIn(graph), point, parameters);
    }

    private Graph graphOf(Expression expression) {
        if (expression.graph != null) {
            model.checkOwner(expression.graph, "the expression");
        }
        return expression.graphWith(expression);
    }

    /** Returns the value of each of some variables or expressions. */
    public double[] values(Expression... expressions) {
        double[] values = new double[expressions.length];
        for (int k = 0; k < values.length; k++) {
            values[k] = value(expressions[k]);
        }
        return values;
    }

    /** Returns the rate at which the objective follows a constraint's active bound, or 0 if neither is active. */
    public double multiplier(Constraint constraint) {
        return multipliers[model.indexOf(constraint)];
    }

    /** Returns the rate at which the objective follows a variable's active bound, or 0 if neither is active. */
    public double boundMultiplier(Variable variable) {
        return boundMultipliers[model.indexOf(variable)];
    }

    /**
     * Returns the covariance of a fit's variables, by their {@link Variable#index()}. The first call computes it.
     *
     * @throws io.sqp4j.InvalidProblemException if the objective is not a sum of squares, unless this is {@link #asLikelihood()}
     * @throws IllegalArgumentException if the solve found no solution
     */
    public Covariance covariance() {
        Covariance known = covariance;
        if (known == null) {
            ModelProblem problem =
                    model.withinHeap("evaluate", () -> new ModelProblem(model, parameters, variables, constraints));
            known = isLikelihood ? Covariance.ofLikelihood(problem, result) : Covariance.of(problem, result);
            covariance = known;
        }
        return known;
    }

    /** Returns a variable's standard error, from {@link #covariance()}: NaN on a bound, infinite if not identifiable. */
    public double standardError(Variable variable) {
        return covariance().standardError(model.indexOf(variable));
    }

    /** Returns the standard error of any expression of the model, by {@link Covariance#standardErrorOf}. */
    public double standardError(Expression expression) {
        return covariance().standardErrorOf(gradient(expression));
    }

    /**
     * Returns the lower and the upper end of an expression's confidence interval, which reaches {@link Covariance#coverageFactor}
     * standard errors to each side. They are NaN or infinite if the standard error is.
     *
     * @param level the probability that it covers the true value, such as 0.95
     */
    public double[] confidenceInterval(Expression expression, double level) {
        double reach = covariance().coverageFactor(level) * standardError(expression);
        double value = value(expression);
        return new double[] {value - reach, value + reach};
    }

    /** Returns this solution with the errors of maximum likelihood, from {@link Covariance#ofLikelihood}. */
    public Solution asLikelihood() {
        return new Solution(model, result, parameters, variables, constraints, true);
    }

    /** Returns the solver's result, with its message, residuals, counts and timings. */
    public Result result() {
        return result;
    }

    @Override
    public String toString() {
        return status() + ", objective " + objective() + ": " + result.message();
    }
}
