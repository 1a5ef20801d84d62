package io.sqp4j.core.qp.strategy;

import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.qp.interior.InteriorSolver;
import io.sqp4j.core.qp.workingset.WorkingSetSolver;
import io.sqp4j.core.run.BackOff;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.core.run.Streak;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * For many variables: the last working set first, then the interior method, then a polish on the working set that it
 * points to.
 */
public final class LargeQpSolver implements QpSolver {
    /** Sweeps that converge at all mostly do so within this many, at half the cost of an interior solve. */
    private static final int ACTIVE_SET_ITERATIONS = 6;

    private static final int POLISH_ITERATIONS = 3;

    /**
     * Beside a saddle, the shift that one direction needs holds back all the others. After ten shifted steps of this fraction of
     * the radius, the next follows that direction instead.
     */
    private static final double CREEPING = 1e-3;

    private final Streak creeping = new Streak(11);

    /** After repeated failures of the working set, ever more programs go straight to the interior method. */
    private final BackOff tries = new BackOff(0, 1.5, 0);

    private final KktSystem system;
    private final Statistics statistics;
    private final WorkingSetSolver workingSet;
    private final ShiftedNewton newton;
    private @Nullable NegativeCurvature negativeCurvature;
    private @Nullable InteriorSolver interior;
    private boolean factorsFitSolution;

    private int programsSinceSuccess;

    public LargeQpSolver(QuadraticProgram shape, KktSystem system, Statistics statistics) {
        this.system = system;
        this.statistics = statistics;
        workingSet = new WorkingSetSolver(shape, system);
        newton = new ShiftedNewton(workingSet, statistics.trace);
    }

    @Override
    public void reset() {
        workingSet.reset();
        if (interior != null) {
            interior.reset();
        }
        creeping.reset();
        noteSuccess();
    }

    @Override
    public boolean isCostly() {
        return true;
    }

    @Override
    public Outcome solve(QuadraticProgram program, QpSolution solution) {
        factorsFitSolution = false;
        if (program.seeksCurvature()) {
            return followCurvature(program, solution);
        }
        if (!program.isElastic()
                && (tries.isDue(++programsSinceSuccess) || !statistics.trace.uses(Rule.SKIPPED_WORKING_SET))) {
            factorsFitSolution = newton.solve(program, solution, ACTIVE_SET_ITERATIONS);
            if (factorsFitSolution) {
                noteSuccess();
                boolean creeps =
                        solution.shift > 0 && program.sizeOf(solution.step) < CREEPING * Math.min(1, program.radius());
                return creeping.note(creeps)
                                && !program.isLeastSquares()
                                && statistics.trace.uses(Rule.LEAST_CURVATURE_STEP)
                        ? followCurvature(program, solution)
                        : solution.outcome();
            }
            tries.postpone(programsSinceSuccess);
        }

        return program.goal() == Goal.SETTLED_MINIMUM ? Outcome.FAILED : solveByInterior(program, solution);
    }

    @Override
    public Outcome solveShifted(QuadraticProgram program, QpSolution solution) {
        boolean solved = factorsFitSolution && solution.fraction == 1 && workingSet.solveEqualities(program);
        if (!solved) {
            return Outcome.FAILED;
        }
        solution.copyFrom(workingSet.candidate);
        // The signs of the multipliers have not been checked.
        return Outcome.PARTIAL;
    }

    private Outcome followCurvature(QuadraticProgram program, QpSolution solution) {
        creeping.reset();
        if (negativeCurvature == null) {
            negativeCurvature = MemoryBudget.take(
                    "The search for negative curvature", () -> new NegativeCurvature(program, workingSet, system));
        }
        boolean hasStep = negativeCurvature.find(program, solution, ACTIVE_SET_ITERATIONS);
        factorsFitSolution = hasStep && Arrays.equals(solution.step, workingSet.candidate.step);
        return hasStep ? solution.outcome() : Outcome.FAILED;
    }

    private Outcome solveByInterior(QuadraticProgram program, QpSolution solution) {
        if (interior == null) {
            interior = MemoryBudget.take("The interior method", () -> new InteriorSolver(program, system, statistics));
        }
        Outcome outcome = interior.solve(program, solution);
        if (interior.pointsToWorkingSet()
                && tries.isDue(programsSinceSuccess + 1)
                && statistics.trace.uses(Rule.POLISHING)
                && workingSet.solveExactly(program, solution, POLISH_ITERATIONS)) {
            factorsFitSolution = true;
            noteSuccess();
        }
        return outcome;
    }

    private void noteSuccess() {
        programsSinceSuccess = 0;
        tries.reset();
    }
}
