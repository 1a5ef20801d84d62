package io.sqp4j.core.problem.check;

import io.sqp4j.Problem.Derivative;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.EntryLayout;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.LagrangianGradient;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Structure;

/**
 * Checks the Hessian of one sum of all the functions, with uneven weights so that mistakes do not cancel. For a wrong
 * entry it then finds the function at fault by bisection.
 */
final class HessianChecker {
    private final Evaluator evaluator;
    private final Structure structure;
    private final Point point;
    private final EntryLayout layout;
    private final SymmetricMatrix supplied;
    private final LagrangianGradient gradient;
    private final ColumnDifferences differences;
    private final double[] multipliers;
    private final double[] base;
    private final double[] terms;

    HessianChecker(Evaluator evaluator, Point point) {
        this.evaluator = evaluator;
        this.point = point;
        structure = evaluator.structure;
        layout = EntryLayout.ofHessian(structure.problem.hessianPattern(), structure.variableCount);
        supplied = new SymmetricMatrix(layout.newMatrix());
        gradient = new LagrangianGradient(evaluator);
        differences = new ColumnDifferences(gradient, structure.variableCount, evaluator.bounds);
        multipliers = new double[structure.constraintCount];
        base = new double[structure.variableCount];
        terms = new double[base.length];
    }

    void compare(Findings findings) {
        int end = multipliers.length;
        boolean defined = weigh(Findings.OBJECTIVE, end, false);
        for (int column = 0; column < base.length && defined && !findings.isFull(); column++) {
            boolean measured = differences.measure(column, point.x, base);
            for (int row = column; row < base.length && measured && !findings.isFull(); row++) {
                if (isWrong(row, column)) {
                    blame(row, column, findings);
                    measured = weigh(Findings.OBJECTIVE, end, false) && differences.measure(column, point.x, base);
                }
            }
        }
    }

    private void blame(int row, int column, Findings findings) {
        double suppliedSum = suppliedEntry(row, column);
        double estimatedSum = differences.values[row];
        int first = Findings.OBJECTIVE;
        int end = multipliers.length;
        while (end - first > 1) {
            int middle = first + (end - first) / 2;
            if (isWrongAmong(first, middle, false, row, column)) {
                end = middle;
            } else {
                first = middle;
            }
        }
        boolean alone = isWrongAmong(first, end, true, row, column);
        findings.add(
                structure.problem,
                new Findings.Entry(Derivative.HESSIAN, alone ? first : Findings.WEIGHTED_SUM, row, column),
                alone ? suppliedEntry(row, column) : suppliedSum,
                alone ? differences.values[row] : estimatedSum,
                supplied.lower.find(row, column) < 0);
    }

    private boolean isWrongAmong(int first, int end, boolean unitWeights, int row, int column) {
        return weigh(first, end, unitWeights) && differences.measure(column, point.x, base) && isWrong(row, column);
    }

    private boolean isWrong(int row, int column) {
        boolean isFixed = evaluator.bounds.variableLower[row] == evaluator.bounds.variableUpper[row];
        return !isFixed
                && (structure.hasHessian || supplied.lower.find(row, column) < 0)
                && differences.contradicts(row, suppliedEntry(row, column), terms[row]);
    }

    private double suppliedEntry(int row, int column) {
        int place = supplied.lower.find(row, column);
        return place < 0 ? 0 : supplied.lower.values[place];
    }

    /** Turns to the sum of a range of functions, the objective being -1. Returns whether its gradient is defined. */
    private boolean weigh(int first, int end, boolean unitWeights) {
        double objectiveWeight = first == Findings.OBJECTIVE ? structure.sign * weight(first, unitWeights) : 0;
        for (int i = 0; i < multipliers.length; i++) {
            multipliers[i] = i >= first && i < end ? -weight(i, unitWeights) : 0;
        }
        if (structure.hasHessian) {
            // An undefined entry stays in the matrix, and is reported as wrong.
            evaluator.callbacks.hessian(point.x, objectiveWeight, multipliers, layout, supplied.lower);
        }
        supplied.rowMaxima(terms);
        Vectors.scale(Math.max(1, Vectors.maxAbs(point.x)), terms);
        gradient.setWeights(objectiveWeight, multipliers);
        return gradient.evaluate(point.x, base);
    }

    private static double weight(int function, boolean unit) {
        return unit ? 1 : unevenWeight(function);
    }

    /** Returns a number between 0.5 and 1.5 that is different for each index from -1 on. */
    static double unevenWeight(int index) {
        return 0.5 + Vectors.scattered(index + 2);
    }
}
