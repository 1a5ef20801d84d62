package io.sqp4j.core.form;

import io.sqp4j.Problem;
import io.sqp4j.Result.Count;
import io.sqp4j.SolveRequest;
import io.sqp4j.WarmStart;
import io.sqp4j.core.certificate.Lifting;
import io.sqp4j.core.certificate.Snapshot;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.spi.support.ChosenStart;
import io.sqp4j.spi.support.ModelAccess;
import io.sqp4j.spi.support.Substitution;
import io.sqp4j.spi.support.SumOfSquares;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A problem for the loop to solve in place of the user's. Its first variables and rows are the user's own, and any others are
 * hidden from them.
 */
@SuppressWarnings("ReferenceEquality") // A form's problem is the same for as long as it is the same object.
public final class Form implements UnaryOperator<double[]> {
    public final Problem problem;

    /** The structure of its objective, if a model has found that to be a sum of squares. */
    public final @Nullable SumOfSquares squares;

    /** The user's numbers of variables and rows. */
    public final int variables;

    public final int constraints;

    public final Problem user;

    /** The model that the user's problem is or wraps; otherwise that problem. */
    private final Problem owner;

    /** Null unless objective variables have been taken out. */
    private final @Nullable Substitution substitution;

    /** Null unless this is a smooth form, of the owner or of what that substitution has left. */
    private final @Nullable ModelAccess lifter;

    Form(Problem user, Problem problem, @Nullable SumOfSquares squares) {
        this(user, user, problem, squares, null, null);
    }

    Form(
            Problem user,
            Problem owner,
            Problem problem,
            @Nullable SumOfSquares squares,
            @Nullable Substitution substitution,
            @Nullable ModelAccess lifter) {
        this.user = user;
        this.owner = owner;
        this.problem = problem;
        this.squares = squares;
        this.substitution = substitution;
        this.lifter = lifter;
        variables = user.variableCount();
        constraints = user.constraintCount();
    }

    /** Returns whether the user's problem starts at 0, and that only for want of a start. */
    public boolean hasDefaultStart() {
        double[] start = new double[variables];
        user.start(start);
        return Vectors.maxAbs(start) == 0 && user.capability(ChosenStart.class).isEmpty();
    }

    public int parameterCount() {
        return user.parameterCount();
    }

    public boolean hasSubstituted() {
        return substitution != null;
    }

    /** Returns |∇f|∞ in the user's problem if that is not this form's own, and otherwise NaN. */
    public double gradientSize() {
        return substitution == null ? Double.NaN : substitution.gradientSize();
    }

    /** Returns how this stands to the user's problem if it is a smooth form, and otherwise null. */
    public @Nullable Lifting lifting() {
        return lifter == null ? null : new Lifting(lifter.owner(), this::onKinks, lifter.norms());
    }

    /** Returns whether the problem that the loop solves is a model that still has kinks. */
    public boolean hasKinks() {
        return problem.capability(ModelAccess.class).map(ModelAccess::hasKinks).orElse(false);
    }

    /** Returns whether a workspace for another form serves this one. */
    public boolean isSameAs(Form other) {
        return problem == other.problem && (squares == null) == (other.squares == null);
    }

    /** Returns a request with the start of another, in this form's terms. Hidden variables and rows have no multipliers. */
    public SolveRequest lift(SolveRequest request) {
        WarmStart start = request.warmStart().orElse(null);
        if (lifter == null && (substitution == null || start == null)) {
            return request;
        }
        if (start == null) {
            // The form has taken any point of the request for its own start.
            return request.isWarm() ? request : SolveRequest.cold();
        }
        double[] x = lifter == null ? start.point() : lifter.lift(start.point(), true);
        int rows = problem.constraintCount();
        double[] multipliers = Arrays.copyOf(start.multipliers(), rows);
        for (int k = 0; substitution != null && k < substitution.rows().length; k++) {
            multipliers[substitution.rows()[k]] = 0;
        }
        return SolveRequest.warm(WarmStart.of(x, multipliers, Arrays.copyOf(start.boundMultipliers(), x.length))
                .withWorkingSet(
                        padded(start.variableActivities(), x.length), padded(start.constraintActivities(), rows)));
    }

    /** Returns a point of the user's as the point of this form that has the same values. */
    public double[] onKinks(double[] x) {
        double[] lifted = lifter == null ? x.clone() : lifter.lift(x, false);
        Vectors.copy(x, lifted);
        return lifted;
    }

    /** Returns the user's variables at a point of this form. */
    @Override
    public double[] apply(double[] x) {
        double[] own = Arrays.copyOf(x, variables);
        if (substitution != null) {
            substitution.restore(own);
        }
        return own;
    }

    /** Does the same for the derivatives of a solution by a parameter. */
    public double[] projectRates(int parameter, double[] x, double[] rates) {
        double[] own = Arrays.copyOf(rates, variables);
        if (substitution != null) {
            substitution.restoreRates(parameter, x, own);
        }
        return own;
    }

    /** Frees the eliminated variables in a working set of this form, and puts in their rows. */
    public byte[] project(byte[] workingSet) {
        for (int k = 0; substitution != null && k < substitution.rows().length; k++) {
            workingSet[substitution.variables()[k]] = Activity.FREE;
            workingSet[problem.variableCount() + substitution.rows()[k]] = Activity.LOWER;
        }
        return workingSet;
    }

    /**
     * Returns a point of this form with the user's own values, and every hidden row within its bounds. A hidden variable need not
     * lie on its kink in a slack row, or before the solve has converged, so the functions are computed again.
     */
    public Snapshot project(Snapshot end, Evaluator evaluator) {
        if (lifter == null && substitution == null) {
            return end;
        }
        Snapshot own = new Snapshot(evaluator);
        own.copyFrom(end);
        double[] x = apply(end.x);
        double[] values = new double[constraints];
        own.objective = evaluator.structure.sign * owner.objective(x);
        owner.constraints(x, values);
        for (int k = 0; substitution != null && k < substitution.rows().length; k++) {
            own.multipliers[substitution.rows()[k]] =
                    evaluator.structure.sign * substitution.multipliers()[k];
        }
        Vectors.copy(x, own.x);
        Vectors.copy(values, own.constraints);
        for (int i = constraints; i < own.constraints.length; i++) {
            own.constraints[i] = 0;
            own.constraints[i] -= own.signedExcess(i);
        }
        for (int times = 0; times < ownEvaluations(); times++) {
            evaluator.callbacks.statistics.add(Count.OBJECTIVE_EVALUATIONS);
            if (constraints > 0) {
                evaluator.callbacks.statistics.add(Count.CONSTRAINT_EVALUATIONS);
            }
        }
        return own;
    }

    /** Returns how often a solve computes the user's own functions: for the hidden or the eliminated variables, and for the result. */
    public int ownEvaluations() {
        return lifter == null && substitution == null ? 0 : 2;
    }

    /** Returns the rows by the user's own functions, at a point of this form. */
    public double[] rowsAt(double[] x) {
        double[] values = new double[constraints];
        owner.constraints(Arrays.copyOf(x, variables), values);
        return values;
    }

    /** Returns whether the form stands on a problem that the user's only wraps, and which must therefore agree with it. */
    boolean bypasses(Problem wrapped) {
        return wrapped != user && (problem != user || squares != null);
    }

    private static List<WarmStart.Activity> padded(List<WarmStart.Activity> known, int length) {
        List<WarmStart.Activity> all = new ArrayList<>(known);
        all.addAll(Collections.nCopies(length - known.size(), WarmStart.Activity.UNKNOWN));
        return all;
    }
}
