package io.sqp4j.core.qp.strategy;

import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;

/** Chooses a strategy by size. */
public final class QpSolvers {
    /** Up to this many variables the dense active-set method, at O(n²) a change, beats an interior one. */
    private static final int MOST_SMALL_VARIABLES = 150;

    /** The limit is lower with fewer than so many entries for each variable and row, since a factorisation then costs O(n). */
    private static final int MOST_SMALL_SPARSE_VARIABLES = 60;

    private static final int SPARSE_ENTRIES = 10;
    /** With more rows it can spend quadratic time walking from vertex to vertex. */
    private static final int MOST_SMALL_ROWS = 4000;

    private QpSolvers() {}

    /** Returns the quickest solver for programs of this shape. */
    public static QpSolver suitedTo(QuadraticProgram shape, KktSystem system, Statistics statistics, Budget budget) {
        long entries = (long) shape.jacobian().values.length + shape.hessian().lower.values.length;
        boolean isSparse =
                entries < (long) SPARSE_ENTRIES * shape.constraintCount() && shape.hessian().lowRank.signs.length == 0;
        return shape.variables <= (isSparse ? MOST_SMALL_SPARSE_VARIABLES : MOST_SMALL_VARIABLES)
                        && shape.rows <= MOST_SMALL_ROWS
                ? new SmallQpSolver(shape, system, statistics, budget)
                : new LargeQpSolver(shape, system, statistics);
    }
}
