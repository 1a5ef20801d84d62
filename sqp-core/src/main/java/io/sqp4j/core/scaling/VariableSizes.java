package io.sqp4j.core.scaling;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.step.LocalModel;
import org.jspecify.annotations.Nullable;

/** Estimates each variable's size, in the present working units. A size of zero is unknown. */
final class VariableSizes {
    /** A start on a bound is often just a guard against log 0, so the functions may show a size this much larger. */
    private static final double BEYOND_BOUND = 1e4;

    /** A second-order term may exceed the function's size by this factor before it limits a variable. */
    private static final double OBJECTIVE_CURVATURE = 16;

    private static final double ROW_CURVATURE = 4;

    /** A probe costs some evaluations for each variable, which beyond this many outweighs a solve with gradients. */
    private static final int MOST_PROBED_VARIABLES = 150;

    /** A variable is negligible if it would have to move by this many of its sizes to matter to any function. */
    private static final double NEGLIGIBLE = 1e5;

    /** Beyond this many of its sizes, what a variable does to the functions is not much more than the noise of differences. */
    private static final double UNSEEN = 1e3;

    final double[] sizes;

    private final Evaluator evaluator;
    private final LocalModel model;
    private final DeclaredSizes declared;
    private final SizeEvidence evidence;
    private final CurvatureLimit curvature;
    private final double[] implied;
    private final boolean[] hasGrown;
    private final boolean[] isOpen;

    /** The working unit that each variable began with, in the user's units. Its value may fall below that; its unit not. */
    private final double[] firstUnits;

    private double probedChange;
    private double @Nullable [] rowWeights;
    private @Nullable LogEquilibration equilibration;
    private @Nullable AxisProbe probe;

    VariableSizes(Evaluator evaluator, LocalModel model, DeclaredSizes declared, SizeEvidence evidence) {
        this.evaluator = evaluator;
        this.model = model;
        this.declared = declared;
        this.evidence = evidence;
        sizes = new double[evaluator.structure.variableCount];
        implied = new double[sizes.length];
        curvature = new CurvatureLimit(implied, evaluator.callbacks.budget);
        isOpen = new boolean[sizes.length];
        hasGrown = new boolean[sizes.length];

        firstUnits = new double[sizes.length];
    }

    /** Takes the evidence best first: declared sizes, the start, the functions beside those, and then equilibration. */
    void estimateAtStart(Point point, @Nullable SparseRows hessian) {
        probedChange = 0;
        boolean isPlain = true;
        for (int j = 0; j < sizes.length; j++) {
            double value = point.x[j];
            double lower = evaluator.bounds.variableLower[j];
            double upper = evaluator.bounds.variableUpper[j];
            sizes[j] = declared.hasVariable[j] ? 1 : Math.abs(value);
            isOpen[j] = !declared.hasVariable[j] && lower < upper && (value == 0 || value == lower || value == upper);
            hasGrown[j] = false;
            isPlain &= !isOpen[j] && sizes[j] * evaluator.scaling.variables[j] * NEGLIGIBLE > 1;
        }
        if (isPlain) {
            return;
        }
        double anchored = evidence.ofObjectiveOrValue(point, hessian, sizes);
        if (!adoptImplied(point, hessian)) {
            if (equilibration == null) {
                equilibration = new LogEquilibration(sizes.length);
            }
            equilibration.complete(point.jacobian, sizes);
            adoptImplied(point, hessian);
        }
        if (hessian != null) {
            curvature.apply(hessian, OBJECTIVE_CURVATURE * anchored, point.x, sizes);
        }
    }

    /** Checks the sizes that the start left open against the rows' curvature. It overwrites the model's Hessian. */
    void limitByRows(Point point) {
        double[] weights = rowWeights == null ? new double[point.constraints.length] : rowWeights;
        rowWeights = weights;
        for (int i = 0; i < weights.length; i++) {
            double size = evaluator.structure.isLinearRow[i] ? 0 : evidence.ofRow(point, i, sizes);
            // Uneven weights of both signs keep the rows' curvatures from either cancelling or piling up.
            weights[i] = size > 0 ? (4 * Vectors.scattered(i) - 2) / size : 0;
        }
        curvature.apply(model.hessianOfRows(weights).lower, ROW_CURVATURE, point.x, sizes);
    }

    /** Replaces a size that the start left open by what function values along its axis show. */
    void probe(Point point, int variable) {
        if (evaluator.missing != null || sizes.length <= MOST_PROBED_VARIABLES) {
            double size = probe().sizeOf(point, variable);
            sizes[variable] = size > 0 ? Math.max(size, Math.abs(point.x[variable])) : sizes[variable];
            probedChange = Math.max(probedChange, probe().stationaryChange());
        }
    }

    /** Returns the size of the objective's second-order term for one variable, as far as function values have shown it. */
    double probedChange() {
        return probedChange;
    }

    /** Measures that term along all the variables at once. */
    void probeCurvature(Point point) {
        probedChange = Math.max(probedChange, probe().meanCurvature(point));
    }

    private AxisProbe probe() {
        if (probe == null) {
            probe = new AxisProbe(evaluator);
        }
        return probe;
    }

    /** Returns whether neither a declaration nor the start settles a variable's size. */
    boolean isOpen(int variable) {
        return isOpen[variable];
    }

    void noteFirstUnits(Scaling change) {
        for (int j = 0; j < sizes.length; j++) {
            firstUnits[j] = evaluator.scaling.variables[j] * change.variables[j];
        }
    }

    /** A size follows its variable's value up, and back down to the first unit. It shrinks below that if the curvature demands. */
    void estimateOnTheWay(Point point, SparseRows hessian) {
        for (int j = 0; j < sizes.length; j++) {
            sizes[j] = Vectors.larger(firstUnits[j] / evaluator.scaling.variables[j], Math.abs(point.x[j]));
            hasGrown[j] = false;
        }
        double limit = OBJECTIVE_CURVATURE
                * Math.max(ScaleEstimator.FUNCTION_SIZE, evidence.medianObjectiveTerm(point, hessian, sizes));
        curvature.apply(hessian, limit, point.x, sizes);
    }

    /** Returns whether the last estimate has found a variable's unit too small for differences to see it. */
    boolean hasGrown(int variable) {
        return hasGrown[variable];
    }

    /** Takes what the functions imply for the open sizes, and returns whether all are now known. */
    private boolean adoptImplied(Point point, @Nullable SparseRows hessian) {
        evidence.impliedSizes(point, hessian, sizes, implied);
        boolean hasAll = true;
        for (int j = 0; j < sizes.length; j++) {
            double value = Math.abs(point.x[j]);
            // A start that matters to no function is a zero with some round-off in it.
            boolean isZero = value == 0 || implied[j] > SizeEvidence.ROUND_OFF_START * value;
            isOpen[j] |= isZero
                    && !declared.hasVariable[j]
                    && evaluator.bounds.variableLower[j] < evaluator.bounds.variableUpper[j];
            if (isOpen[j] && sizes[j] == value) {
                sizes[j] = isZero ? implied[j] : Vectors.clamp(implied[j], value, BEYOND_BOUND * value);
            }
            hasAll &= sizes[j] > 0 || !isOpen[j];
        }
        return hasAll;
    }

    /** Looks again along the axes of variables that differences cannot see. At the start the functions may have drowned them. */
    void probeUnseen(Point point, SparseRows hessian) {
        evidence.impliedSizes(point, hessian, sizes, implied);
        for (int j = 0; j < sizes.length; j++) {

            if (isOpen[j] && !hasGrown[j] && (implied[j] == 0 || implied[j] > UNSEEN * sizes[j])) {
                double size = probe().sizeOf(point, j);

                hasGrown[j] = size > UNSEEN * sizes[j];
                sizes[j] = hasGrown[j] ? size : sizes[j];
                firstUnits[j] = hasGrown[j] ? size * evaluator.scaling.variables[j] : firstUnits[j];
            }
        }
    }
}
