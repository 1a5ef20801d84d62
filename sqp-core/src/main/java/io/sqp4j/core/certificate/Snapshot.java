package io.sqp4j.core.certificate;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import java.util.Arrays;

/**
 * A copy of a point with its multipliers and residuals: what a result reports, and a warm solve starts from. It is in the
 * user's units, so it outlasts any working scale.
 */
public final class Snapshot {
    public final double[] x;
    public final double[] constraints;
    public final double[] multipliers;
    public final double[] boundMultipliers;
    public double objective;
    public double stationarity;
    public double complementarity;

    private final Evaluator evaluator;

    public Snapshot(Evaluator evaluator) {
        this.evaluator = evaluator;
        x = new double[evaluator.structure.variableCount];
        boundMultipliers = new double[x.length];
        constraints = new double[evaluator.structure.constraintCount];
        multipliers = new double[constraints.length];
    }

    /** Records a start point, given in working units, at which nothing is known yet. */
    public void takeUnevaluated(double[] start) {
        Vectors.copy(start, x);
        evaluator.scaling.unscalePoint(x);
        Arrays.fill(constraints, Double.NaN);
        Arrays.fill(multipliers, 0);
        Arrays.fill(boundMultipliers, 0);
        objective = Double.NaN;
        stationarity = Double.NaN;
        complementarity = Double.NaN;
    }

    public void takeValues(Point point) {
        Vectors.copy(point.x, x);
        evaluator.scaling.unscalePoint(x);
        Vectors.copy(point.constraints, constraints);
        evaluator.scaling.unscaleRows(constraints);
        objective = point.objective * evaluator.scaling.objective();
    }

    public void take(Point point, double[] rowMultipliers, ReportedResiduals residuals) {
        takeValues(point);
        Vectors.copy(rowMultipliers, multipliers);
        evaluator.scaling.unscaleMultipliers(multipliers);
        residuals.writeBoundMultipliers(point, boundMultipliers);
        stationarity = residuals.stationarity;
        complementarity = residuals.complementarity;
    }

    public void copyFrom(Snapshot other) {
        Vectors.copy(other.x, x);
        Vectors.copy(other.constraints, constraints);
        Vectors.copy(other.multipliers, multipliers);
        Vectors.copy(other.boundMultipliers, boundMultipliers);
        objective = other.objective;
        stationarity = other.stationarity;
        complementarity = other.complementarity;
    }

    /** Returns what {@link Point#infeasibility} would be in the present scale; NaN if the point was never evaluated. */
    public double infeasibility() {
        double largest = Double.isNaN(objective) ? Double.NaN : 0;
        for (int i = 0; i < constraints.length; i++) {
            largest = Vectors.larger(largest, infeasibility(i));
        }
        return largest;
    }

    /** Returns one row's part in that. */
    public double infeasibility(int row) {
        return evaluator.violation.relativeExcess(row, constraints[row] / evaluator.scaling.rows[row]);
    }

    /** Returns how far a row lies above its upper bound, or if negative, below its lower. */
    public double signedExcess(int row) {
        return constraints[row] - nearestFeasibleValue(row);
    }

    /** Returns the infeasibility that a result reports. */
    public double reportedInfeasibility() {
        double largest = Double.isNaN(objective) ? Double.NaN : 0;
        for (int i = 0; i < constraints.length; i++) {
            largest = Vectors.larger(
                    largest, evaluator.violation.reportedExcess(i, constraints[i] / evaluator.scaling.rows[i]));
        }
        return largest;
    }

    public boolean isBetterThan(Point point) {
        return isBetterThan(point.objective * evaluator.scaling.objective(), point.infeasibility);
    }

    /** A point that was never evaluated ranks last. */
    public boolean isBetterThan(Snapshot other) {
        return Double.isNaN(other.objective) || isBetterThan(other.objective, other.infeasibility());
    }

    /** Feasible points rank by objective, and before infeasible ones, which rank by infeasibility. */
    private boolean isBetterThan(double otherObjective, double otherInfeasibility) {
        double infeasibility = infeasibility();
        double tolerance = evaluator.tolerances.feasibility();
        if (infeasibility <= tolerance && otherInfeasibility <= tolerance) {
            return objective < otherObjective;
        }
        return infeasibility < otherInfeasibility;
    }

    private double nearestFeasibleValue(int row) {
        double unit = evaluator.scaling.rows[row];
        return Vectors.clamp(
                constraints[row], unit * evaluator.bounds.rowLower[row], unit * evaluator.bounds.rowUpper[row]);
    }
}
