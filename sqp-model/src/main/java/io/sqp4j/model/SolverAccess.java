package io.sqp4j.model;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Listener;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.model.explain.Blame;
import io.sqp4j.model.explain.Trials;
import io.sqp4j.model.smoothing.Positions;
import io.sqp4j.model.smoothing.Treatment;
import io.sqp4j.model.tape.ColumnSingletons;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.model.tape.TapeEvaluator;
import io.sqp4j.spi.support.LeastViolation;
import io.sqp4j.spi.support.ModelAccess;
import io.sqp4j.spi.support.Substitution;
import io.sqp4j.spi.support.SumOfSquares;
import io.sqp4j.spi.support.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The solver's private way to a {@link ModelProblem}, for one prepared problem. */
final class SolverAccess implements ModelAccess {
    private final ModelProblem problem;
    private final CompiledModel model;
    private @Nullable Workers workers;
    private @Nullable ReducedForm reduced;
    private @Nullable SmoothForm form;
    private @Nullable ModelProblem smooth;
    private @Nullable TapeEvaluator slots;
    private double[] slotParameters = {};
    private Treatment[] treatments = {};

    /** The parameters and the rows' bounds that the treatments were found for. */
    private double[][] treatedSettings = {};

    SolverAccess(ModelProblem problem) {
        this.problem = problem;
        model = problem.model;
    }

    @Override
    public Problem owner() {
        return problem;
    }

    @Override
    public boolean hasStructure() {
        return model.kinkedTape != null || model.squares != null || model.singletons != null;
    }

    @Override
    public boolean hasKinks() {
        return model.kinkedTape != null;
    }

    @Override
    public boolean hasUsersDerivatives() {
        return model.hasUsersDerivatives;
    }

    @Override
    public void claim(Workers lent) {
        problem.ownership.enter();
        problem.forgetIfStale();
        begin(lent);
    }

    /** Readies the problem and its forms for a solve. */
    void begin(@Nullable Workers lent) {
        workers = lent;
        problem.evaluator.setWorkers(lent);
        if (model.mayReadData) {
            forgetForm();
        }
    }

    /** The sign of a user's function of parameters can decide a treatment, so those are found again too. */
    private void forgetForm() {
        treatedSettings = new double[0][];
        if (slots != null) {
            slots.forget();
        }
        if (smooth != null) {
            smooth.evaluator.forget();
        }
    }

    @Override
    public void release() {
        problem.evaluator.setWorkers(null);
        problem.ownership.leave();
    }

    @Override
    public boolean isLarge() {
        return model.isLarge;
    }

    @Override
    public @Nullable LeastViolation proveInfeasible(Options options, BiFunction<Problem, Listener, Result> solve) {
        return canExplain() ? Blame.proof(new Trials(new ModelSubject(problem, options), options, solve)) : null;
    }

    @Override
    public @Nullable LeastViolation spareDefinitions(Result result, BiFunction<Problem, Listener, Result> solve) {
        if (!canExplain() || result.violations().stream().noneMatch(row -> isEquality(row.constraint()))) {
            return null;
        }
        return Blame.sparingDefinitions(
                new Trials(new ModelSubject(problem, result.options()), result.options(), solve), result);
    }

    /** A node of branch and bound wants no explanation, and a user's function may be too dear to call for one unasked. */
    private boolean canExplain() {
        return problem.isWhole() && model.hasTape() && !model.mayReadData;
    }

    private boolean isEquality(int row) {
        return problem.constraints.lower(row) == problem.constraints.upper(row);
    }

    @Override
    public IntFunction<String> constraintNames() {
        Catalog rows = model.constraints;
        return new IntFunction<>() {
            @Override
            public String apply(int row) {
                return rows.name(row);
            }
        };
    }

    @Override
    public @Nullable Substitution substitution() {
        ColumnSingletons singletons = model.singletons;
        if (singletons == null || !ReducedForm.holds(problem, singletons)) {
            return null;
        }
        reduced = reduced == null ? new ReducedForm(problem, singletons) : reduced;
        reduced.follow(workers);
        return reduced;
    }

    @Override
    public Problem form(double @Nullable [] start, boolean isLocal) {
        Tape tape = model.kinkedTape;
        if (tape == null) {
            return problem;
        }
        double[] x = insideBounds(start);
        IntToDoubleFunction values = valuesAt(tape, x);
        double[] lower = new double[model.constraintCount()];
        double[] upper = new double[lower.length];
        problem.constraintBounds(lower, upper);
        double[][] settings = {slotParameters, lower, upper};
        if (!Arrays.deepEquals(settings, treatedSettings)) {
            treatments = Positions.treatments(tape, values, model.maximize, lower, upper);
            treatedSettings = settings;
        }
        Treatment[] chosen = isLocal ? Positions.withKinksAt(tape, values, treatments) : treatments;
        if (Arrays.stream(chosen).allMatch(Treatment.KEEP::equals)) {
            return problem;
        }
        if (form == null || smooth == null || !Arrays.equals(form.treatments, chosen)) {
            SmoothForm latest = model.formFor(tape, chosen);
            smooth = latest.compiled.newProblem();
            form = latest;
        }
        smooth.follow(problem, form.extend(x, values, true));
        double[] hidden = form.hiddenParameters(lower, upper);
        for (int k = 0; k < hidden.length; k++) {
            smooth.followParameter(model.parameterCount() + k, hidden[k]);
        }
        smooth.evaluator.setWorkers(workers);
        return smooth;
    }

    @Override
    public double[] lift(double[] x, boolean isStart) {
        double[] inside = insideBounds(x);
        return Objects.requireNonNull(form)
                .extend(inside, valuesAt(Objects.requireNonNull(model.kinkedTape), inside), isStart);
    }

    @Override
    public List<int[]> norms() {
        return Objects.requireNonNull(form).norms();
    }

    @Override
    public @Nullable SumOfSquares sumOfSquares() {
        return model.squares == null ? null : new ModelSquares(problem, model.squares);
    }

    /** The solver would move the start there too, and a user's function may rely on it. */
    private double[] insideBounds(double @Nullable [] start) {
        double[] x = new double[model.variableCount()];
        if (start == null) {
            problem.start(x);
        } else if (start.length != x.length) {
            throw new InvalidProblemException(
                    "the start has " + start.length + " entries, but the problem has " + x.length + " variables");
        }
        double[] lower = new double[x.length];
        double[] upper = new double[x.length];
        problem.variableBounds(lower, upper);
        for (int j = 0; j < x.length; j++) {
            if (start != null && !Double.isFinite(start[j])) {
                throw Checks.notFinite("the start of variable", model.variableName(j), start[j]);
            }
            x[j] = Math.max(lower[j], Math.min(start == null ? x[j] : start[j], upper[j]));
        }
        return x;
    }

    private IntToDoubleFunction valuesAt(Tape tape, double[] x) {
        double[] parameters = problem.parameterValues();
        if (slots == null) {
            slots = new TapeEvaluator(tape, parameters);
        } else if (!Arrays.equals(parameters, slotParameters)) {
            for (int p = 0; p < parameters.length; p++) {
                slots.setParameter(p, parameters[p]);
            }
        }
        slotParameters = parameters;
        slots.moveTo(x);
        return slots::valueOf;
    }
}
