package io.sqp4j.core.search;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.loop.Position;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.Subproblems;
import java.util.Arrays;

/**
 * Leads an undefined start towards the rows that are defined there. Modellers often keep a logarithm's argument positive by
 * a row and not by a bound, and then start from zero.
 */
final class DomainSearch {
    /** Linear rows take one projection. Nonlinear ones, and rows that become defined on the way, take a few more. */
    private static final int MOST_PROJECTIONS = 12;

    /** How far inside its bounds a row is put, relative to its terms. The domain often ends at the bound itself. */
    private static final double MARGIN = 1e-2;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final Position position;
    private final LocalModel model;
    private final QpSolver solver;
    private final QpSolution solution;

    DomainSearch(Evaluator evaluator, Iterate iterate, Subproblems subproblems, Position position) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.position = position;
        model = subproblems.model;
        solver = subproblems.solver;
        solution = new QpSolution(evaluator.structure.variableCount, evaluator.structure.constraintCount);
    }

    /** Returns whether it has reached a point where all is defined. That is then the start. */
    boolean findsDomainFrom(double[] start) {
        Vectors.copy(start, iterate.trial().x);
        solution.clear();
        for (int round = 0; round < MOST_PROJECTIONS; round++) {
            position.passThroughTrial();
            if (!solver.solve(model.ofInterior(MARGIN), solution).hasStep()
                    && !solver.solve(model.ofInterior(0), solution).hasStep()) {
                return false;
            }
            Point trial = iterate.trial();
            evaluator.bounds.move(iterate.current().x, 1, solution.step, trial.x);
            if (Arrays.equals(trial.x, iterate.current().x)) {
                return false;
            }
            if (position.startAtTrial()) {
                return true;
            }
        }
        return false;
    }
}
