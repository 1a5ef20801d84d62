package io.sqp4j.model;

import io.sqp4j.Decision;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.Loss;
import io.sqp4j.ResidualBlock;
import io.sqp4j.Solver;
import io.sqp4j.model.graph.Bridge;
import io.sqp4j.model.graph.DeclaredResiduals;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.Names;
import io.sqp4j.model.graph.ReleaseCheck;
import io.sqp4j.model.graph.SizeLimits;
import io.sqp4j.model.tape.TapeCompiler;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntFunction;

/**
 * An optimisation problem written as expressions, with no derivative to write.
 *
 * <pre>{@code
 * var m = new Model();
 * var x = m.variable("x").bounds(0, 10).start(1);
 * var y = m.variable("y").start(1);
 * m.minimize(x.minus(2).squared().plus(exp(y)));
 * var disc = m.subjectTo("disc", x.squared().plus(y.squared()).atMost(1));
 * var r = m.solve();          // r.status(), r.value(x), r.multiplier(disc)
 * }</pre>
 *
 * <p>Use a model and its expressions from one thread at a time. To solve it many times or from many threads, {@link
 * #compile()} it.
 */
public final class Model {
    static {
        Bridge.install(new Bridge() {
            @Override
            public Definition definitionOf(Object model) {
                return ((Model) model).definition;
            }

            @Override
            public Object modelOf(Definition definition) {
                return new Model(definition);
            }
        });
    }

    final Definition definition;

    /** Whether {@link #addResiduals} has added to the objective since that was set. */
    private boolean hasBlocks;

    /** Creates a model with no variables, no constraints and the objective 0. */
    public Model() {
        this(new Definition());
    }

    private Model(Definition definition) {
        ReleaseCheck.require();
        this.definition = definition;
    }

    /** Adds a variable. */
    public Variable variable(String name) {
        return new Variable(definition, definition.addVariable(Objects.requireNonNull(name, "name"), Names.PLAIN));
    }

    /** Adds variables named {@code name[0]}, {@code name[1]} and so on. */
    public Variable[] variables(String name, int count) {
        if (count < 0) {
            throw new InvalidProblemException("the number of variables " + name + " is negative: " + count);
        }
        definition.variables.checkRoom(count);
        Variable[] variables = new Variable[count];
        for (int k = 0; k < count; k++) {
            variables[k] = new Variable(definition, definition.addVariable(Objects.requireNonNull(name, "name"), k));
        }
        return variables;
    }

    /** Adds a parameter, with the finite value that it has until a {@link ModelProblem} sets another. */
    public Parameter parameter(String name, double value) {
        Checks.finite("parameter", Objects.requireNonNull(name, "name"), value);
        return addParameter(name, Names.PLAIN, value);
    }

    /**
     * Adds parameters named {@code name[0]}, {@code name[1]} and so on, with these finite values. {@link
     * ModelProblem#setParameters(String, double[])} sets them all at once.
     */
    public Parameter[] parameters(String name, double[] values) {
        Checks.allFinite(Objects.requireNonNull(name, "name"), values);
        definition.parameters.checkRoom(values.length);
        Parameter[] parameters = new Parameter[values.length];
        Arrays.setAll(parameters, k -> addParameter(name, k, values[k]));
        return parameters;
    }

    /** Sets an objective to make small, in place of any earlier one. */
    public void minimize(Expression objective) {
        definition.objective = objective.nodeIn(definition.graph);
        definition.maximize = false;
        definition.residuals = null;
        hasBlocks = false;
    }

    /** Sets an objective to make large, in place of any earlier one. */
    public void maximize(Expression objective) {
        definition.objective = objective.nodeIn(definition.graph);
        definition.maximize = true;
        definition.residuals = null;
        hasBlocks = false;
    }

    /**
     * Makes this a fit: sets the objective Σ residuals[i]², in place of any earlier one, and returns it.
     *
     * @throws InvalidProblemException in each of its forms, if that would drop blocks of {@link #addResiduals}
     */
    public Expression minimizeSquares(Expression... residuals) {
        return minimizeSquares(residuals, Loss.squared());
    }

    /** Sets and returns the objective Σ loss(residuals[i]). */
    public Expression minimizeSquares(Expression[] residuals, Loss loss) {
        return fit(residuals.length, i -> FitTerms.of(residuals[i], loss), new DeclaredResiduals(residuals.length));
    }

    /**
     * Sets and returns the objective Σ loss(residuals[i] √weights[i]). A weight is 1/σ² for a residual of standard
     * deviation σ, and 0 leaves a residual out.
     *
     * @throws InvalidProblemException unless each residual has one weight, finite and not negative
     */
    public Expression minimizeSquares(Expression[] residuals, double[] weights, Loss loss) {
        Checks.weights(weights, residuals.length);
        int count = (int) Arrays.stream(weights).filter(weight -> weight > 0).count();
        return fit(
                residuals.length,
                i -> loss.kind() == Loss.Kind.SQUARED
                        ? residuals[i].squared().times(weights[i])
                        : FitTerms.of(residuals[i].times(Math.sqrt(weights[i])), loss),
                new DeclaredResiduals(count));
    }

    /** Does the same with weights that can change between solves. A negative one makes the objective undefined. */
    public Expression minimizeSquares(Expression[] residuals, Parameter[] weights, Loss loss) {
        Checks.weightCount(weights.length, residuals.length);
        return fit(
                residuals.length,
                i -> FitTerms.of(residuals[i].times(Functions.sqrt(weights[i])), loss),
                new DeclaredResiduals(
                        0, Arrays.stream(weights).mapToInt(Parameter::index).toArray()));
    }

    /**
     * Adds the loss of a vector of residuals to the objective, and returns that term. The model is a fit if its objective comes only
     * from this method and, before that, from {@link #minimizeSquares}. Each block may have another size and loss.
     *
     * @throws InvalidProblemException if the block has another size, or the objective is maximised
     */
    public Expression addResiduals(ResidualBlock block, Expression... residuals) {
        if (definition.maximize) {
            throw new InvalidProblemException("the objective is maximised, but a sum of losses can only be minimised");
        }
        Expression[] whitened = FitTerms.whitened(block, residuals);
        Expression term = FitTerms.ofSquares(Functions.sum(whitened.length, i -> whitened[i].squared()), block.loss());
        definition.addToFit(term.nodeIn(definition.graph), whitened.length);
        hasBlocks = true;
        return term;
    }

    /**
     * Declares the magnitude that the objective ordinarily has, or 0 for none. This is rarely needed.
     *
     * @throws InvalidProblemException if the size is negative or not finite
     */
    public void typicalObjectiveSize(double size) {
        definition.objectiveSize = Checks.typicalSize("the", "objective", size);
    }

    /**
     * Adds a constraint.
     *
     * @throws InvalidProblemException if its bounds are crossed or NaN
     */
    public Constraint subjectTo(String name, Relation relation) {
        return addConstraint(Objects.requireNonNull(name, "name"), Names.PLAIN, relation);
    }

    /** Adds a constraint named {@code c[index]}. */
    public Constraint subjectTo(Relation relation) {
        return addConstraint("c", definition.constraints.size(), relation);
    }

    /** Returns the CVaR of equally likely losses, as {@link #cvar(String, double, Expression[], double[])} does. */
    public Expression cvar(String name, double level, Expression... losses) {
        double[] probabilities = new double[losses.length];
        Arrays.fill(probabilities, 1.0 / losses.length);
        return cvar(name, level, losses, probabilities);
    }

    /**
     * Returns the conditional value at risk, or expected shortfall: the mean of the worst 1 - level of the losses. It is
     * t + Σ pᵢ max(lossᵢ - t, 0) / (1 - level) with a new variable t, named {@code name.var} (Rockafellar and Uryasev, 2000).
     *
     * <p>Minimise it or bound it from above. That pushes it down to the CVaR, and t to the value at risk. Where it has no
     * effect on the solution, as in a slack constraint, its value is only an upper bound on the CVaR.
     *
     * @param level at least 0 and below 1, such as 0.95
     * @param probabilities which are divided by their sum, so that they may be rounded
     * @throws InvalidProblemException unless each loss has a probability that is not negative, and they add up to 1
     */
    public Expression cvar(String name, double level, Expression[] losses, double[] probabilities) {
        double total = Checks.tail(Objects.requireNonNull(name, "name"), level, probabilities, losses.length);
        for (Expression loss : losses) {
            // Refuses an expression of another model before anything is added.
            loss.nodeIn(definition.graph);
        }
        Variable threshold = variable(name + ".var");
        return threshold.plus(Functions.sum(
                losses.length,
                i -> Functions.max(losses[i].minus(threshold), 0).times(probabilities[i] / total / (1 - level))));
    }

    /** Lets at most so many of some variables be nonzero. Solving then needs sqp-discrete, as for every {@link Decision}. */
    public void atMostNonzero(int count, Variable... variables) {
        definition.decisions.add(Decision.atMostNonzero(count, indicesOf(variables)));
    }

    /** Adds a special ordered set of type 1: at most one of the variables is nonzero. */
    public void sos1(Variable... variables) {
        atMostNonzero(1, variables);
    }

    /** Adds a special ordered set of type 2: at most two of the variables are nonzero, and they are neighbours in this order. */
    public void sos2(Variable... variables) {
        definition.decisions.add(Decision.sos2(indicesOf(variables)));
    }

    /**
     * Requires a ≥ 0, b ≥ 0, and one of them 0. It adds the constraint a ≥ 0 under the name, and returns it. It also adds a
     * variable that equals b and the constraint that says so, both named {@code name.slack}.
     */
    public Constraint complementary(String name, Expression a, Expression b) {
        // Refuses an expression of another model before anything is added.
        b.nodeIn(definition.graph);
        Constraint first = subjectTo(name, a.atLeast(0));
        Variable slack = variable(name + ".slack").lowerBound(0);
        subjectTo(name + ".slack", b.equalTo(slack));
        definition.decisions.add(Decision.complementary(first.index(), slack.index()));
        return first;
    }

    /**
     * Returns a snapshot of this model for solving. Later changes to the model do not reach it.
     *
     * @throws InvalidProblemException if it does not fit the heap
     */
    public CompiledModel compile() {
        definition.graph.trim();
        try {
            return new CompiledModel(definition, TapeCompiler.compile(definition), definition.statedDecisions(), true);
        } catch (OutOfMemoryError full) {
            throw SizeLimits.noRoom("compile", definition.describeSize(), full);
        }
    }

    /** Compiles and solves with {@link Solver#create()}, which needs sqp-core. */
    public Solution solve() {
        return solve(Solver.create());
    }

    /** Compiles and solves with the given solver. */
    public Solution solve(Solver solver) {
        ModelProblem problem = compile().newProblem();
        return problem.solution(solver.solve(problem));
    }

    private int[] indicesOf(Variable[] variables) {
        int[] indices = new int[variables.length];
        for (int k = 0; k < indices.length; k++) {
            // Refuses a variable of another model.
            variables[k].nodeIn(definition.graph);
            indices[k] = variables[k].index();
        }
        return indices;
    }

    private Expression fit(int count, IntFunction<Expression> term, DeclaredResiduals residuals) {
        if (hasBlocks) {
            throw new InvalidProblemException(
                    "minimizeSquares would drop the blocks of addResiduals; call it before them, or"
                            + " begin a new objective with minimize(constant(0))");
        }
        Expression objective = Functions.sum(count, term);
        minimize(objective);
        definition.residuals = residuals;
        return objective;
    }

    private Parameter addParameter(String stem, int subscript, double value) {
        int index = definition.addParameter(stem, subscript);
        definition.parameters.values.set(index, value);
        return new Parameter(definition, index);
    }

    private Constraint addConstraint(String stem, int subscript, Relation relation) {
        if (!Checks.areBounds(relation.lower, relation.upper)) {
            throw Checks.badBounds("constraint", Names.spell(stem, subscript), relation.lower, relation.upper);
        }
        int index = definition.constraints.add(stem, subscript, relation.body.nodeIn(definition.graph));
        definition.constraints.setBounds(index, relation.lower, relation.upper);
        return new Constraint(definition, index);
    }
}
