package io.sqp4j.core.certificate;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.problem.differences.NoiseEstimate;
import io.sqp4j.core.problem.differences.SampledFunction;
import io.sqp4j.spi.support.ModelAccess;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Looks for the reason why no step makes progress: a wrong derivative, a kink, or noise. It compares the slopes on the two
 * sides of the point at two lengths. Their disagreement grows with the length on a smooth function, stays the same at a
 * kink, and falls if it is noise.
 */
public final class StallDiagnosis {
    /** Relative lengths: long enough to reach across a kink that differences have blurred. */
    private static final double SHORT = 1e-4;

    private static final double LONG = 8e-4;

    /** Slopes differ if they are this far apart, relative to the largest of their function. */
    private static final double CLEAR_DIFFERENCE = 1e-3;

    /** At a kink the two lengths' jumps agree to this fraction. */
    private static final double SAME_JUMP = 0.3;

    /** Noise explains a change of up to this many standard deviations. */
    private static final double NOISE_MARGIN = 20;

    /** Noise of this size, in working units, is enough to hide the last steps to a solution. */
    private static final double HARMFUL_NOISE = 1e-10;

    /** It does not explain a violation of this many times its size. */
    private static final double FAR_FROM_FEASIBLE = 1e4;

    /** Each variable costs four evaluations, so beyond this many only those that the last step moved most are tried. */
    private static final int MOST_VARIABLES = 100;

    private final Evaluator evaluator;
    private final Structure structure;
    private final boolean hasUsersDerivatives;
    private final NoiseEstimate noise;
    private final double[] shifted;
    private final double[] rowValues;

    /** The slopes of each row, then of the objective: forward and backward over the short length, then over the long. */
    private final double[][] slopes;

    public StallDiagnosis(Evaluator evaluator) {
        this.evaluator = evaluator;
        structure = evaluator.structure;
        hasUsersDerivatives = structure
                .problem
                .capability(ModelAccess.class)
                .map(ModelAccess::hasUsersDerivatives)
                .orElse(true);
        shifted = new double[structure.variableCount];
        rowValues = new double[structure.constraintCount];
        slopes = new double[4][rowValues.length + 1];
        noise = new NoiseEstimate(
                SampledFunction.of(this::sample, evaluator.callbacks.lookahead(true, true)),
                rowValues.length + 1,
                evaluator.bounds.lengths);
    }

    /**
     * Returns the ending that names the likely cause, or null if the functions look sound.
     *
     * @param blamesNoise false while longer differences may yet get past the noise
     */
    public @Nullable Ending explain(Point point, double[] lastStep, boolean blamesNoise) {
        noise.measure(point.x);
        Integer[] order = new Integer[shifted.length];
        Arrays.setAll(order, j -> j);
        Arrays.sort(order, (a, b) -> Double.compare(Math.abs(lastStep[b]), Math.abs(lastStep[a])));
        for (int k = 0; k < Math.min(order.length, MOST_VARIABLES); k++) {
            Ending ending = examine(point, order[k], 1);
            if (ending != null) {
                return ending;
            }
        }
        for (int function = rowValues.length; blamesNoise && function >= 0 && order.length > 0; function--) {
            double deviation = noise.deviations[function];
            if (deviation * FAR_FROM_FEASIBLE > point.violation
                    && deviation > NOISE_MARGIN * roundOffOf(point, function) + Math.ulp(1 / unitOf(function))
                    && deviation
                            > HARMFUL_NOISE
                                    * Math.max(
                                            1, Math.min(Math.abs(valueAt(point, function)), terms(point, function)))) {
                return Ending.noise(
                        nameOf(function),
                        deviation * Math.abs(unitOf(function)),
                        structure.problem.variableName(order[0]));
            }
        }
        return null;
    }

    private @Nullable Ending examine(Point point, int variable, double fraction) {
        double size = fraction * evaluator.bounds.lengths.of(variable, point.x[variable]);
        double up = evaluator.bounds.variableUpper[variable] - point.x[variable];
        double down = point.x[variable] - evaluator.bounds.variableLower[variable];
        // Beside a bound both samples go the same way. That can show a wrong derivative, but no kink.
        boolean hasBothSides = Math.min(up, down) >= LONG * size;
        double first = hasBothSides || up >= down ? size : -size;
        double second = hasBothSides ? -first : first / 2;
        if (Math.max(up, down) < LONG * size
                || !measure(point, variable, SHORT * first, slopes[0])
                || !measure(point, variable, SHORT * second, slopes[1])
                || !measure(point, variable, LONG * first, slopes[2])
                || !measure(point, variable, LONG * second, slopes[3])) {
            return null;
        }
        for (int function = rowValues.length; function >= 0; function--) {
            double jump = Math.abs(slopes[0][function] - slopes[1][function]);
            double longJump = Math.abs(slopes[2][function] - slopes[3][function]);
            double slope = (slopes[0][function] + slopes[1][function]) / 2;
            double deviation = Math.max(noise.deviations[function], roundOffOf(point, function));
            double doubt = NOISE_MARGIN * deviation / (SHORT * size) + CLEAR_DIFFERENCE * Math.abs(slope);
            String name = structure.problem.variableName(variable);
            if (hasBothSides && jump > doubt && Math.abs(jump - longJump) < SAME_JUMP * longJump) {
                return Ending.kink(nameOf(function), name, point.x[variable] * evaluator.scaling.variables[variable]);
            }
            double supplied = supplied(point, function, variable);
            double drift = Math.abs(slope - (slopes[2][function] + slopes[3][function]) / 2);
            // In working units, an error as small as harmless noise cannot be what stops the solve.
            if (Math.abs(supplied - slope) > doubt + NOISE_MARGIN * (jump + drift) + HARMFUL_NOISE) {
                if (fraction == 1 && size * evaluator.scaling.variables[variable] > 1 / LONG) {
                    // The lengths may have spanned whole features of a function that lies far from the origin.
                    return examine(point, variable, LONG);
                }
                double unit = unitOf(function) / evaluator.scaling.variables[variable];
                return Ending.wrongDerivative(nameOf(function), name, supplied * unit, slope * unit);
            }
        }
        return null;
    }

    /** Returns the derivative that the user supplies, or that a pattern declares to be zero; otherwise NaN. */
    private double supplied(Point point, int function, int variable) {
        if (!hasUsersDerivatives) {
            return Double.NaN;
        }
        if (function == rowValues.length) {
            return structure.hasGradient ? point.gradient[variable] : Double.NaN;
        }
        int place = point.jacobian.find(function, variable);
        return place < 0 ? 0 : structure.hasJacobian ? point.jacobian.values[place] : Double.NaN;
    }

    private boolean measure(Point point, int variable, double move, double[] target) {
        Vectors.copy(point.x, shifted);
        shifted[variable] += move;
        if (!sample(shifted, target)) {
            return false;
        }
        for (int function = 0; function < target.length; function++) {
            target[function] = (target[function] - valueAt(point, function)) / move;
        }
        return true;
    }

    private boolean sample(double[] x, double[] values) {
        values[rowValues.length] = evaluator.callbacks.objective(x);
        boolean isDefined = !Double.isNaN(values[rowValues.length]) && evaluator.callbacks.constraints(x, rowValues);
        Vectors.copy(rowValues, values);
        return isDefined;
    }

    private double valueAt(Point point, int function) {
        return function == rowValues.length ? point.objective : point.constraints[function];
    }

    /** A function's value may be far smaller than its terms, whose round-off it carries. */
    private double roundOffOf(Point point, int function) {
        double terms = function < rowValues.length ? point.jacobian.rowMagnitude(function, point.x) : 0;
        return Math.ulp(Math.abs(valueAt(point, function)) + terms);
    }

    private double terms(Point point, int function) {
        return function == rowValues.length ? Vectors.maxAbs(point.gradient) : point.jacobian.rowMax(function);
    }

    private double unitOf(int function) {
        Scaling scaling = evaluator.scaling;
        return function == rowValues.length ? structure.sign * scaling.objective() : scaling.rows[function];
    }

    private String nameOf(int function) {
        return function == rowValues.length
                ? "the objective"
                : "constraint " + structure.problem.constraintName(function);
    }
}
