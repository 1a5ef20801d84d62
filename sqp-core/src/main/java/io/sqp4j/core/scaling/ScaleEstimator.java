package io.sqp4j.core.scaling;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Proposes changes to the working scale. Each proposal is valid until the next.
 *
 * <p>At a path's start the user's units are either kept or all replaced; see {@link UsersUnits}. Otherwise a unit changes
 * only when its quantity's size has left a wide band, since each change clears the filter.
 */
public final class ScaleEstimator {
    /** The sizes, in working units, at which a quantity keeps its unit. */
    private record Band(double least, double most) {
        boolean excludes(double size) {
            return size > 0 && (size < least || size > most);
        }
    }

    /** The trust region absorbs a factor of a hundred in a few steps. A unit that the user chose gets more credit. */
    private static final Band VARIABLE = new Band(0x1p-7, 0x1p7);

    private static final Band USERS_VARIABLE = new Band(0x1p-17, 0x1p17);

    /** A function's size in a fresh unit. It is above 1 so that an error makes the tolerances stricter, not looser. */
    static final double FUNCTION_SIZE = 16;

    /** For the same reason a function's band reaches far up, to where the tolerances would ask for round-off. */
    private static final Band ROW = new Band(0.25, 1e5);

    private static final Band USERS_ROW = new Band(0.05, 1e7);

    /** The second-order check keeps a small objective accurate, so its band reaches further down. */
    private static final Band OBJECTIVE = new Band(1e-4, 1e4);

    private static final Band USERS_OBJECTIVE = new Band(1e-4, 1e7);

    /** At the start there is no filter to lose, so an objective whose terms add up to less than this gets a new unit. */
    private static final double SMALL_OBJECTIVE = 1e-3;

    /** A function that has drifted out of its band comes back this far inside it, since it may well turn round. */
    private static final double INSET = 100;

    /** An objective that is far smaller than its terms is measured by its value, down to this fraction of them. */
    private static final double LEAST_OF_TERMS = 1e-2;

    /** A smaller unit than this fraction of the objective's value would be below its round-off. */
    private static final double LEAST_OF_VALUE = 1e-14;

    /** Towards a degenerate minimum all the objective's terms vanish. Its unit follows them this far, or to the user's. */
    private static final double MOST_OBJECTIVE_SHRINK = 1e-20;

    /** A row that holds to this fraction of its terms has no need of a smaller unit. */
    private static final double HOLDS_CLOSELY = 1e-10;

    private final Evaluator evaluator;
    private final LocalModel model;
    private final Scaling scaling;
    private final DeclaredSizes declared;
    private final SizeEvidence evidence;
    private final VariableSizes variables;
    private final UsersUnits usersUnits;
    private final double[] sizes;
    private final Scaling change;
    private boolean keepsUsersUnits;
    private boolean isOverruled;
    private double firstObjectiveUnit;

    public ScaleEstimator(Evaluator evaluator, LocalModel model) {
        this.evaluator = evaluator;
        this.model = model;
        scaling = evaluator.scaling;
        declared = new DeclaredSizes(evaluator.structure);
        evidence = new SizeEvidence(evaluator.bounds, evaluator.callbacks.budget);
        variables = new VariableSizes(evaluator, model, declared, evidence);
        usersUnits = new UsersUnits(scaling, declared);
        sizes = variables.sizes;
        change = new Scaling(evaluator.structure);
    }

    /** Reads the declared sizes, and returns the change that they call for. */
    public Scaling declared() {
        isOverruled = false;
        declared.read(scaling, change);
        return change;
    }

    /** Returns the change that a start calls for before anything is evaluated, so that no difference is far too long. */
    public Scaling forDifferences(double[] start) {
        change.reset();
        for (int j = 0; j < sizes.length; j++) {
            if (!declared.hasVariable[j] && Math.abs(start[j]) < VARIABLE.least) {
                change.setVariable(j, Math.abs(start[j]));
            }
        }
        return change;
    }

    /**
     * Returns the change for a path's start.
     *
     * @param hasHessian whether the problem supplies the Hessian that the model uses
     * @param overrules whether to decide the other way about the user's units, because this way has failed
     */
    public Scaling atStart(Point point, boolean hasHessian, boolean overrules) {
        firstObjectiveUnit = 0;
        variables.estimateAtStart(point, hessianIf(hasHessian));
        Checkpoint.reach();
        boolean suits = usersUnits.suit(point, hessianIf(hasHessian), sizes);
        Checkpoint.reach();
        if (secondOpinion(point, hasHessian, suits && !overrules)) {
            suits = usersUnits.suit(point, hessianIf(hasHessian), sizes);
        }
        keepsUsersUnits = overrules ? !suits && usersUnits.areConceivable(point, evaluator.bounds) : suits;

        if (keepsUsersUnits && hasHessian) {
            // Newton's step needs no unit, and an odd size in a model that is otherwise in order is often chance.
            Arrays.fill(sizes, 0);
        }
        propose(point, hessianIf(hasHessian), true);
        variables.noteFirstUnits(change);

        return change;
    }

    /**
     * Returns the change for a later point of the attempt.
     *
     * @param isAtRest whether the point is about to be judged, so that variables which differences cannot see are worth probing
     */
    public Scaling onTheWay(Point point, boolean isAtRest) {
        change.reset();
        if (!isOverruled) {
            SparseRows hessian = model.recentHessian();
            variables.estimateOnTheWay(point, hessian);
            if (isAtRest && evaluator.missing != null) {
                variables.probeUnseen(point, hessian);
            }
            propose(point, hessian, false);
        }
        return change;
    }

    /** Stops proposing changes for the rest of the attempt, and returns an empty one for the caller to fill in. */
    public Scaling overrule() {
        isOverruled = true;
        change.reset();
        return change;
    }

    public boolean isOverruled() {
        return isOverruled;
    }

    /** Returns the larger of the objective's present unit and its first, in present units. */
    public double largestObjectiveUnit() {
        return Math.max(1, firstObjectiveUnit / scaling.objective());
    }

    private @Nullable SparseRows hessianIf(boolean hasHessian) {
        return hasHessian ? model.hessianOfLagrangian().lower : null;
    }

    /** Spends evaluations on the open sizes that are unknown or would change a unit, and returns whether it did. */
    private boolean secondOpinion(Point point, boolean hasHessian, boolean looksOrdinary) {
        boolean hasDoubt = false;
        for (int j = 0; j < sizes.length; j++) {
            boolean isPlausible = looksOrdinary && sizes[j] > 0 && (hasHessian || !VARIABLE.excludes(sizes[j]));
            if (variables.isOpen(j) && !isPlausible) {
                hasDoubt = true;
                if (!hasHessian) {
                    variables.probe(point, j);
                }
            }
        }
        if (hasDoubt && hasHessian && !evaluator.structure.hasLinearConstraintsOnly) {
            variables.limitByRows(point);
        }
        return hasDoubt;
    }

    private void propose(Point point, @Nullable SparseRows hessian, boolean isStart) {
        change.reset();
        boolean replacesAll = isStart && !keepsUsersUnits;
        for (int j = 0; j < sizes.length; j++) {
            // The length of a difference needs a good unit, whoever chose it.
            boolean isTrusted = keepsUsersUnits && scaling.variables[j] == 1 && evaluator.missing == null;
            Band band = isTrusted ? USERS_VARIABLE : VARIABLE;
            if (!declared.hasVariable[j] && (replacesAll || band.excludes(sizes[j]) || variables.hasGrown(j))) {
                change.setVariable(j, sizes[j]);
            }
            sizes[j] = Vectors.larger(change.variables[j], Math.abs(point.x[j]));
        }
        for (int i = 0; i < declared.hasRow.length; i++) {
            if (!declared.hasRow[i]) {
                double size = evidence.ofRow(point, i, sizes);
                change.setRow(i, replacesAll ? size / FUNCTION_SIZE : rowFactor(point, i, size, isStart));
            }
        }
        if (!declared.hasObjective) {
            double factor = objectiveFactor(point, hessian, isStart);
            change.setObjective(factor);
            if (firstObjectiveUnit == 0 && factor > 0) {
                firstObjectiveUnit = scaling.objective() * change.objective();
            }
        }
    }

    private double rowFactor(Point point, int row, double size, boolean isStart) {
        Band band = keepsUsersUnits ? USERS_ROW : ROW;
        if (!band.excludes(size)) {
            return 1;
        }
        double value = point.constraints[row];
        if (evaluator.structure.isLinearRow[row] || evaluator.bounds.nearestRowBound(row, value) >= size / INSET) {
            return size / FUNCTION_SIZE;
        }
        if (size > band.most) {
            return isStart ? 1 : size * INSET / band.most;
        }
        // A nonlinear row can be flat by chance, so its unit shrinks only to keep it from passing as met.
        double excess = evaluator.bounds.rowExcess(row, value);
        return !isStart && excess > HOLDS_CLOSELY * size + Math.ulp(FUNCTION_SIZE) ? size / FUNCTION_SIZE : 1;
    }

    /** Returns the factor for the objective's unit, or zero if the point shows nothing of it. */
    private double objectiveFactor(Point point, @Nullable SparseRows hessian, boolean isStart) {
        double value = Math.abs(point.objective);
        if (hessian == null && (!keepsUsersUnits || evidence.ofObjective(point, null, sizes) < SMALL_OBJECTIVE)) {
            // A small gradient may only mean that the start is near a solution.
            variables.probeCurvature(point);
        }
        double typical =
                Math.max(evidence.ofObjective(point, hessian, sizes), hessian == null ? variables.probedChange() : 0);
        // With no objective at all, the Lagrangian's curvature comes from multipliers that are mere round-off.
        if (typical == 0 || (!isStart && value == 0 && Vectors.maxAbs(point.gradient) == 0)) {
            return 0;
        }
        double total = Math.max(Math.max(typical, evidence.sumOfObjectiveTerms()), LEAST_OF_VALUE * value);
        double most = Math.max(Math.max(typical, evidence.largestObjectiveTerm()), LEAST_OF_VALUE * value);
        double size = Vectors.clamp(FUNCTION_SIZE * value, LEAST_OF_TERMS * typical, most);
        Band band = keepsUsersUnits && evaluator.missing == null ? USERS_OBJECTIVE : OBJECTIVE;
        if (firstObjectiveUnit == 0 && !keepsUsersUnits) {
            return size / FUNCTION_SIZE;
        }
        if (firstObjectiveUnit == 0 && total < SMALL_OBJECTIVE) {
            return total;
        }
        if (total < band.least) {
            double floor = Math.min(1, MOST_OBJECTIVE_SHRINK * firstObjectiveUnit) / scaling.objective();
            return Math.min(1, Math.max(floor, total / (INSET * band.least)));
        }
        if (size > band.most && size > FUNCTION_SIZE * value) {
            // Beside a pole the terms are huge over a variable's unit, but not over its actual value.
            for (int j = 0; j < sizes.length; j++) {
                sizes[j] = Math.abs(point.x[j]);
            }
            SparseRows ownCurvature = model.hasRunawayMultipliers() ? null : hessian;
            size = Math.max(FUNCTION_SIZE * value, LEAST_OF_TERMS * evidence.ofObjective(point, ownCurvature, sizes));
        }
        return size > band.most ? size * INSET / band.most : 1;
    }
}
