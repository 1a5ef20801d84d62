package io.sqp4j.core.qp.strategy;

import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.qp.activeset.ActiveSetSolver;
import io.sqp4j.core.qp.workingset.WorkingSetSolver;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.Statistics;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** For few variables: the last working set while it keeps being right, and otherwise the dense active-set method. */
public final class SmallQpSolver implements QpSolver {
    private static final int ACTIVE_SET_ITERATIONS = 3;

    /** With this many degrees of freedom, a shifted step is both quicker and better than a corner of the box. */
    private static final int LEAST_FREEDOM_TO_SHIFT = 10;

    /** A step this near the radius is on the box, up to round-off. */
    private static final double AT_BOUNDARY = 0.99;

    /** Up to this many variables the dense active-set method, at O(n²) a change, beats an interior one. */
    private static final int MOST_VARIABLES = 150;

    /** The limit is lower with fewer than so many entries for each variable and row, since a factorisation then costs O(n). */
    private static final int MOST_SPARSE_VARIABLES = 60;

    private static final int SPARSE_ENTRIES = 10;
    /** With more rows it can spend quadratic time walking from vertex to vertex. */
    private static final int MOST_ROWS = 4000;

    private final WorkingSetSolver workingSet;
    private final ShiftedNewton newton;
    private final Statistics statistics;
    private final Budget budget;
    private final byte[] earlier;
    private @Nullable ActiveSetSolver activeSet;
    private boolean settled = true;

    public SmallQpSolver(QuadraticProgram shape, KktSystem system, Statistics statistics, Budget budget) {
        this.statistics = statistics;
        this.budget = budget;
        workingSet = new WorkingSetSolver(shape, system);
        newton = new ShiftedNewton(workingSet, statistics.trace);
        earlier = new byte[shape.variables + shape.rows];
    }

    @Override
    public void reset() {
        settled = true;
        workingSet.reset();
        if (activeSet != null) {
            activeSet.reset();
        }
    }

    @Override
    public Outcome solve(QuadraticProgram program, QpSolution solution) {

        // A working-set step would lead straight back to the saddle that the active-set method is to leave.
        if (!program.isElastic() && !program.seeksCurvature() && solveOnWorkingSet(program, solution)) {
            return solution.outcome();
        }
        if (activeSet == null) {
            try {
                activeSet = new ActiveSetSolver(program, statistics, budget);
            } catch (OutOfMemoryError full) {
                throw MemoryBudget.tooLarge("The active-set method");
            }
        }
        System.arraycopy(solution.activity, 0, earlier, 0, earlier.length);
        Outcome outcome = activeSet.solve(program, solution);
        settled = outcome.hasStep()
                && Arrays.equals(earlier, solution.activity)
                && program.sizeOf(solution.step) < AT_BOUNDARY * program.radius();
        return outcome;
    }

    private boolean solveOnWorkingSet(QuadraticProgram program, QpSolution solution) {
        if (solution.freedom() >= LEAST_FREEDOM_TO_SHIFT
                && program.hessian().lowRank.rank == 0
                && statistics.trace.uses(Rule.SHIFTED_NEWTON_STEP)) {
            return newton.solve(program, solution, ACTIVE_SET_ITERATIONS);
        }
        return settled && workingSet.solveExactly(program, solution, ACTIVE_SET_ITERATIONS);
    }

    /** Returns whether this is the quicker solver for programs of a shape. */
    public static boolean suits(QuadraticProgram shape) {
        long entries = (long) shape.jacobian().values.length + shape.hessian().lower.values.length;
        boolean isSparse =
                entries < (long) SPARSE_ENTRIES * shape.constraintCount() && shape.hessian().lowRank.signs.length == 0;
        return shape.variables <= (isSparse ? MOST_SPARSE_VARIABLES : MOST_VARIABLES) && shape.rows <= MOST_ROWS;
    }
}
