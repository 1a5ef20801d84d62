package io.sqp4j.model;

import io.sqp4j.Sparsity;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.tape.ColumnSingletons;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.model.tape.Transcriber;
import io.sqp4j.spi.support.ModelAccess;
import io.sqp4j.spi.support.Substitution;
import io.sqp4j.spi.support.Workers;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One problem with its {@link ColumnSingletons} taken into the objective. */
final class ReducedForm implements Substitution {
    private final ModelProblem original;
    private final ColumnSingletons singletons;
    private final ModelProblem problem;
    private final SolverAccess access;

    ReducedForm(ModelProblem original, ColumnSingletons singletons) {
        this.original = original;
        this.singletons = singletons;
        problem = original.model.reduced(singletons).newProblem();
        access = new SolverAccess(problem);
    }

    /** Returns the model whose objective is f - Σ yᵢ (cᵢ - bᵢ), in which the singletons cancel. */
    static CompiledModel compile(CompiledModel model, ColumnSingletons singletons) {
        Tape tape = singletons.tape();
        Definition definition = model.blankDefinition();
        Graph graph = definition.graph;
        int zero = graph.constant(0);
        int[] inputs = definition.inputNodes();
        for (int variable : singletons.variables()) {
            inputs[variable] = zero;
        }
        Transcriber transcriber = new Transcriber(tape, graph, inputs);
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            transcriber.transcribe(slot);
        }
        for (int i = 0; i < tape.constraintCount; i++) {
            definition.constraints.nodes.set(i, transcriber.nodeOf(tape.constraintSlot(i)));
        }
        definition.objective = transcriber.nodeOf(tape.objectiveSlot());
        for (int k = 0; k < singletons.rows().length; k++) {
            int row = singletons.rows()[k];
            int residual =
                    graph.add(definition.constraints.nodes.get(row), -1, graph.constant(model.constraints.lower[row]));
            definition.objective = graph.add(definition.objective, -singletons.multipliers()[k], residual);
            definition.constraints.nodes.set(row, zero);
        }
        return new CompiledModel(definition);
    }

    /** Returns whether a problem's bounds still are those that made these singletons. */
    static boolean holds(ModelProblem problem, ColumnSingletons singletons) {
        for (int k = 0; k < singletons.rows().length; k++) {
            if (!problem.hasModelsBounds(singletons.variables()[k], singletons.rows()[k])) {
                return false;
            }
        }
        return true;
    }

    /** Takes over the original's settings, for one solve. */
    void follow(@Nullable Workers workers) {
        double[] start = new double[original.variableCount()];
        original.start(start);
        problem.follow(original, start);
        for (int k = 0; k < rows().length; k++) {
            problem.setVariableBounds(variables()[k], 0, 0);
            problem.setConstraintBounds(rows()[k], Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
        }
        if (problem.model.mayReadData) {
            problem.evaluator.forget();
        }
        access.begin(workers);
    }

    @Override
    public ModelAccess reduced() {
        return access;
    }

    @Override
    public int[] variables() {
        return singletons.variables();
    }

    @Override
    public int[] rows() {
        return singletons.rows();
    }

    @Override
    public double[] multipliers() {
        return singletons.multipliers();
    }

    @Override
    public double gradientSize() {
        return singletons.gradientSize();
    }

    @Override
    public void restore(double[] x) {
        for (int variable : variables()) {
            x[variable] = 0;
        }
        double[] residuals = new double[original.constraintCount()];
        original.constraints(x, residuals);
        for (int row : rows()) {
            residuals[row] -= original.model.constraints.lower[row];
        }
        singletons.solve(residuals, x);
    }

    @Override
    public void restoreRates(int parameter, double[] x, double[] rates) {
        double[] point = Arrays.copyOf(x, original.variableCount());
        double[] rowRates = new double[original.constraintCount()];
        original.parameterDerivatives(parameter, point, rowRates.clone(), new double[point.length], rowRates);
        Sparsity pattern = original.jacobianPattern();
        double[] jacobian = new double[pattern.size()];
        original.jacobian(point, jacobian);
        for (int k = 0; k < jacobian.length; k++) {
            // A slope may be infinite on a bound that the variable stays on.
            rowRates[pattern.row(k)] += rates[pattern.column(k)] == 0 ? 0 : jacobian[k] * rates[pattern.column(k)];
        }
        singletons.solve(rowRates, rates);
    }
}
