package io.sqp4j.core.problem;

import io.sqp4j.BatchFunction;
import io.sqp4j.EvaluationException;
import io.sqp4j.Problem;
import io.sqp4j.Result.Count;
import io.sqp4j.Result.Phase;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.differences.Lookahead;
import io.sqp4j.core.problem.differences.SampledFunction;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.spi.support.Checkpoint;
import io.sqp4j.spi.support.SumOfSquares;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The only caller of a problem's functions. It counts and times each call, converts to and from working units, turns
 * the objective into one to minimise, and remembers what was undefined. Each method returns whether all its values are finite.
 */
public final class Callbacks {
    private enum Function {
        OBJECTIVE,
        CONSTRAINTS,
        GRADIENT,
        JACOBIAN,
        HESSIAN
    }

    private final Structure structure;
    private final Problem problem;
    public final Statistics statistics;
    private final double[] constraintWeights;
    public final Budget budget;
    final Scaling scaling;

    /** Null unless the problem can compute several points at once. */
    private final @Nullable Lookahead objectiveAhead;

    private final @Nullable Lookahead constraintsAhead;

    private final double[] oneValue = new double[1];

    /** Empty while the user's own units serve. */
    private double[] userPoint = {};

    private Function undefined = Function.OBJECTIVE;
    private int undefinedIndex;
    private double undefinedValue;
    private @Nullable EvaluationException refusal;

    public Callbacks(Structure structure, Statistics statistics, Budget budget) {
        this.structure = structure;
        this.problem = structure.problem;
        this.statistics = statistics;
        this.budget = budget;

        scaling = new Scaling(structure);
        constraintWeights = new double[structure.constraintCount];
        Executor executor = problem.differenceExecutor();
        BatchFunction objectives = problem.objectiveBatch();
        BatchFunction rows = problem.constraintBatch();
        objectiveAhead = structure.hasGradient || (executor == null && objectives == null)
                ? null
                : new Lookahead((x, value) -> value[0] = problem.objective(x), 1, objectives, executor);
        constraintsAhead = structure.hasJacobian || (executor == null && rows == null)
                ? null
                : new Lookahead(problem::constraints, structure.constraintCount, rows, executor);
    }

    /** Returns the objective to minimise, or NaN where it is undefined. */
    public double objective(double[] x) {
        budget.checkEvaluation(statistics.get(Count.OBJECTIVE_EVALUATIONS));
        Phase outer = begin(Count.OBJECTIVE_EVALUATIONS);
        try {
            double value = objectiveAt(inUserUnits(x));
            if (Double.isFinite(value)) {
                return structure.sign * value / scaling.objective();
            }
            noteUndefined(Function.OBJECTIVE, 0, value);
        } catch (EvaluationException exception) {
            noteRefusal(Function.OBJECTIVE, exception);
        } finally {
            statistics.switchTo(outer);
        }
        return Double.NaN;
    }

    public boolean constraints(double[] x, double[] values) {
        if (values.length == 0) {
            return true;
        }
        Phase outer = begin(Count.CONSTRAINT_EVALUATIONS);
        try {
            Arrays.fill(values, 0);
            if (constraintsAhead == null) {
                problem.constraints(inUserUnits(x), values);
            } else {
                constraintsAhead.evaluate(inUserUnits(x), values);
            }
            scaling.scaleRows(values);
            return allFinite(Function.CONSTRAINTS, values);
        } catch (EvaluationException exception) {
            Arrays.fill(values, Double.NaN);
            return noteRefusal(Function.CONSTRAINTS, exception);
        } finally {
            statistics.switchTo(outer);
        }
    }

    /** Ends the solve if its time is up. Differences call the problem too often to wait for the next iteration. */
    void checkBudget() {
        budget.check();
    }

    /** The objective as a function to difference. */
    public boolean sampleObjective(double[] x, double[] value) {
        value[0] = objective(x);
        return !Double.isNaN(value[0]);
    }

    /** The constraints as a function to difference. */
    public boolean sampleConstraints(double[] x, double[] values) {
        checkBudget();
        return constraints(x, values);
    }

    /** Returns the {@link SampledFunction#lookahead()} of a function that samples the objective, the constraints or both. */
    public @Nullable Consumer<List<double[]>> lookahead(boolean ofObjective, boolean ofConstraints) {
        Lookahead objective = ofObjective ? objectiveAhead : null;
        Lookahead rows = ofConstraints ? constraintsAhead : null;
        if (objective == null && rows == null) {
            return null;
        }
        return points -> {
            if (!points.isEmpty()) {
                budget.check();
            }
            points.forEach(scaling::unscalePoint);
            Phase outer = statistics.switchTo(Phase.EVALUATION);
            try {
                if (objective != null) {
                    objective.expect(points, budget.evaluationsLeft(statistics.get(Count.OBJECTIVE_EVALUATIONS)));
                }
                if (rows != null) {
                    rows.expect(points, points.size());
                }
            } finally {
                statistics.switchTo(outer);
            }
        };
    }

    /** Writes the gradient. If the problem refuses, every entry is NaN. */
    public boolean gradient(double[] x, double[] gradient) {
        Phase outer = begin(Count.GRADIENT_EVALUATIONS);
        try {
            Arrays.fill(gradient, 0);
            problem.gradient(inUserUnits(x), gradient);
            Vectors.scale(structure.sign, gradient);
            scaling.scaleGradient(gradient);
            return allFinite(Function.GRADIENT, gradient);
        } catch (EvaluationException exception) {
            Arrays.fill(gradient, Double.NaN);
            return noteRefusal(Function.GRADIENT, exception);
        } finally {
            statistics.switchTo(outer);
        }
    }

    /** Writes the Jacobian. If the problem refuses, every entry is NaN. */
    public boolean jacobian(double[] x, SparseRows jacobian) {
        if (jacobian.rowCount == 0) {
            return true;
        }
        Phase outer = begin(Count.JACOBIAN_EVALUATIONS);
        try {
            problem.jacobian(inUserUnits(x), structure.jacobianLayout.clearedBuffer(jacobian));
            structure.jacobianLayout.collect(jacobian);
            scaling.scaleJacobian(jacobian, jacobian.values);
            int entry = Vectors.firstNonFinite(jacobian.values);
            return entry < 0 || noteUndefined(Function.JACOBIAN, jacobian.rowOf(entry), jacobian.values[entry]);
        } catch (EvaluationException exception) {
            Arrays.fill(jacobian.values, Double.NaN);
            return noteRefusal(Function.JACOBIAN, exception);
        } finally {
            statistics.switchTo(outer);
        }
    }

    /** Writes the Hessian of objectiveWeight × f - yᵀc. If the problem refuses, every entry is NaN. */
    public boolean hessian(double[] x, double objectiveWeight, double[] y, EntryLayout layout, SparseRows lower) {
        for (int i = 0; i < y.length; i++) {
            constraintWeights[i] = -y[i] * scaling.objective() / scaling.rows[i];
        }
        Phase outer = begin(Count.HESSIAN_EVALUATIONS);
        try {
            double[] buffer = layout.clearedBuffer(lower);
            budget.checkAfterPass(buffer.length);
            problem.hessian(inUserUnits(x), structure.sign * objectiveWeight, constraintWeights, buffer);
            budget.checkAfterPass(buffer.length);
            layout.collect(lower);
            scaling.scaleHessian(lower, scaling.objective());
            budget.checkAfterPass(buffer.length);
            return allFinite(Function.HESSIAN, lower.values);
        } catch (EvaluationException exception) {
            Arrays.fill(lower.values, Double.NaN);
            return noteRefusal(Function.HESSIAN, exception);
        } finally {
            statistics.switchTo(outer);
        }
    }

    /** Writes the normal matrix of a fit, which counts as a Hessian. If the problem refuses, every entry is NaN. */
    public boolean normalMatrix(
            SumOfSquares squares, double[] x, SumOfSquares.Weighting weighting, EntryLayout layout, SparseRows lower) {
        Phase outer = begin(Count.HESSIAN_EVALUATIONS);
        try {
            squares.normalMatrix(inUserUnits(x), weighting, layout.clearedBuffer(lower));
            layout.collect(lower);
            scaling.scaleHessian(lower, scaling.objective());
            Vectors.scale(structure.sign, lower.values);
            return allFinite(Function.HESSIAN, lower.values);
        } catch (EvaluationException exception) {
            Arrays.fill(lower.values, Double.NaN);
            return noteRefusal(Function.HESSIAN, exception);
        } finally {
            statistics.switchTo(outer);
        }
    }

    /** Says which function was last undefined, and how, as a clause of a sentence. */
    public String lastUndefined() {
        if (refusal != null) {
            String method = undefined.name().toLowerCase(java.util.Locale.ROOT);
            return "the " + method + " callback threw EvaluationException (" + refusal.getMessage() + ")";
        }
        String what = switch (undefined) {
            case OBJECTIVE -> "the objective";
            case CONSTRAINTS -> "constraint " + problem.constraintName(undefinedIndex);
            case GRADIENT -> "the objective's derivative by " + problem.variableName(undefinedIndex);
            case JACOBIAN -> "a derivative of constraint " + problem.constraintName(undefinedIndex);
            case HESSIAN -> "an entry of the Hessian";
        };
        return what + " is " + undefinedValue;
    }

    private double objectiveAt(double[] x) {
        if (objectiveAhead == null) {
            return problem.objective(x);
        }
        objectiveAhead.evaluate(x, oneValue);
        return oneValue[0];
    }

    private double[] inUserUnits(double[] x) {
        if (scaling.isIdentity()) {
            return x;
        }
        if (userPoint.length == 0) {
            userPoint = new double[scaling.variables.length];
        }
        Vectors.copy(x, userPoint);
        scaling.unscalePoint(userPoint);
        return userPoint;
    }

    private Phase begin(Count count) {
        if (budget.isLarge) {
            Checkpoint.reach();
        }
        statistics.add(count);
        return statistics.switchTo(Phase.EVALUATION);
    }

    private boolean allFinite(Function function, double[] values) {
        int index = Vectors.firstNonFinite(values);
        return index < 0 || noteUndefined(function, index, values[index]);
    }

    private boolean noteUndefined(Function function, int index, double value) {
        undefined = function;
        undefinedIndex = index;
        undefinedValue = value;
        refusal = null;
        return false;
    }

    private boolean noteRefusal(Function function, EvaluationException exception) {
        undefined = function;
        refusal = exception;
        return false;
    }
}
