package io.sqp4j.core.problem.check;

import io.sqp4j.DerivativeCheck;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Problem.Derivative;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Callbacks;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.problem.Tolerances;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;
import java.util.Arrays;

/** Compares what a problem supplies, and the patterns that it declares, with differences. */
public final class DerivativeChecker {
    /** How far the second point lies from the start, relatively: enough for powers of a zero to show. */
    private static final double NEARBY = 0.1;

    private final Problem problem;
    private final String rowKind;
    private final Structure structure;
    private final Evaluator evaluator;
    private final Point point;

    public DerivativeChecker(Problem problem) {
        this(problem, "constraint");
    }

    /** Checks a problem whose rows go by another word in messages. */
    public DerivativeChecker(Problem problem, String rowKind) {
        this.problem = problem;
        this.rowKind = rowKind;
        structure = new Structure(problem);
        Callbacks callbacks = new Callbacks(structure, new Statistics(), new Budget());
        evaluator = new Evaluator(structure, callbacks, new Tolerances(Options.defaults()));
        evaluator.beginSolve();
        point = new Point(structure);
    }

    /** Checks at the start, and then near it. */
    public DerivativeCheck aroundStart() {
        double[] start = new double[structure.variableCount];
        problem.start(start);
        moveTo(start);
        Vectors.copy(point.x, start);
        // A derivative may rightly be infinite at a start on the edge of its function's domain.
        Findings first = hasValues() && hasDerivatives() ? compare() : null;
        if (first != null && !first.passed()) {
            return first;
        }
        moveNear(start);
        if (hasValues()) {
            return compare();
        }
        return first == null ? at(start) : first;
    }

    /** Checks at one point. */
    public DerivativeCheck at(double[] x) {
        moveTo(x);
        if (!hasValues()) {
            throw new InvalidProblemException("the derivatives cannot be checked where the problem is undefined: "
                    + evaluator.callbacks.lastUndefined());
        }
        return compare();
    }

    private void moveTo(double[] x) {
        if (x.length != point.x.length) {
            throw new InvalidProblemException("the point to check has length " + x.length + ", but the problem has "
                    + point.x.length + " variables");
        }
        int bad = Vectors.firstNonFinite(x);
        if (bad >= 0) {
            throw new InvalidProblemException(
                    "the point to check has " + problem.variableName(bad) + " = " + x[bad] + "; it must be finite");
        }
        Vectors.copy(x, point.x);
        evaluator.bounds.moveInside(point.x);
    }

    /** Moves each variable by a fraction of its own, towards the further of its bounds. */
    private void moveNear(double[] start) {
        for (int j = 0; j < start.length; j++) {
            double up = evaluator.bounds.variableUpper[j] - start[j];
            double down = start[j] - evaluator.bounds.variableLower[j];
            double unit = Math.min(Math.max(1, Math.abs(start[j])), Math.max(up, down));
            point.x[j] = start[j] + (up >= down ? NEARBY : -NEARBY) * HessianChecker.unevenWeight(j) * unit;
        }
    }

    private boolean hasValues() {
        return evaluator.objective(point) && evaluator.callbacks.constraints(point.x, point.constraints);
    }

    /** Computes the supplied first derivatives, and returns whether they are finite. */
    private boolean hasDerivatives() {
        boolean gradient = !structure.hasGradient || evaluator.callbacks.gradient(point.x, point.gradient);
        boolean jacobian = !structure.hasJacobian || evaluator.callbacks.jacobian(point.x, point.jacobian);
        return gradient && jacobian;
    }

    private Findings compare() {
        Findings findings = new Findings(point.x, rowKind);
        boolean isFinite = hasDerivatives();
        if (structure.hasGradient) {
            compareGradient(findings);
        }
        if (structure.constraintCount > 0 && (structure.hasJacobian || problem.jacobianPattern() != null)) {
            compareJacobian(findings);
        }
        if (isFinite && findings.passed() && (structure.hasHessian || problem.hessianPattern() != null)) {
            // Differences of differences are too often wrong to accuse anyone.
            if (evaluator.missing == null) {
                new HessianChecker(evaluator, point).compare(findings);
            } else {
                findings.noteUncheckedHessian();
            }
        }
        return findings;
    }

    private void compareGradient(Findings findings) {
        ColumnDifferences differences =
                new ColumnDifferences(evaluator.callbacks::sampleObjective, 1, evaluator.bounds);
        double[] base = {point.objective};
        double terms = 0;
        for (int j = 0; j < point.x.length; j++) {
            terms += Math.abs(point.gradient[j] * point.x[j]);
        }
        for (int j = 0; j < point.x.length && !findings.isFull(); j++) {
            if (differences.measure(j, point.x, base) && differences.contradicts(0, point.gradient[j], terms)) {
                Findings.Entry entry = new Findings.Entry(Derivative.GRADIENT, Findings.OBJECTIVE, 0, j);
                double sign = structure.sign;
                findings.add(problem, entry, sign * point.gradient[j], sign * differences.values[0], false);
            }
        }
    }

    private void compareJacobian(Findings findings) {
        SparseRows jacobian = point.jacobian;
        int rows = jacobian.rowCount;
        ColumnDifferences differences =
                new ColumnDifferences(evaluator.callbacks::sampleConstraints, rows, evaluator.bounds);
        double[] terms = new double[rows];
        Arrays.setAll(terms, i -> jacobian.rowMagnitude(i, point.x));
        for (int j = 0; j < point.x.length && !findings.isFull(); j++) {
            boolean measured = differences.measure(j, point.x, point.constraints);
            for (int i = 0; i < rows && measured; i++) {
                int place = jacobian.find(i, j);
                double supplied = place < 0 ? 0 : jacobian.values[place];
                if ((place < 0 || structure.hasJacobian) && differences.contradicts(i, supplied, terms[i])) {
                    Findings.Entry entry = new Findings.Entry(Derivative.JACOBIAN, i, i, j);
                    findings.add(problem, entry, supplied, differences.values[i], place < 0);
                }
            }
        }
    }
}
