package io.sqp4j.core.kkt;

import io.sqp4j.Options;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.backend.BackendChoice;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.ordering.EliminationTree;
import io.sqp4j.core.linalg.sparse.SparseLdl;
import io.sqp4j.core.linalg.sparse.SymbolicAnalysis;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.SolveAborted;

/** Assembles the matrix for the multifrontal {@link SparseLdl}, and moves on from a back end that fails. */
final class FrontalKktFactors {
    final SparseLdl ldl;

    private final KktPattern pattern;
    private final BackendChoice choice;
    private final double[] values;

    FrontalKktFactors(KktPattern pattern, EliminationTree order, BackendChoice choice, Options options, Budget budget) {
        this.pattern = pattern;
        this.choice = choice;
        int threads = WorkerPool.size(options);
        SymbolicAnalysis analysis = SymbolicAnalysis.inOrder(
                order, pattern.variables, pattern.columnStart, pattern.rowIndex, threads, budget);
        values = new double[pattern.rowIndex.length];
        ldl = new SparseLdl(analysis, () -> choice.backend().newFrontUpdater(options), threads, budget);
    }

    /** Does what {@link KktFactors#factor} says. */
    int factor(SparseRows hessianLower, SparseRows jacobian, double[] scale, double[] added, double leastPivot) {
        int variables = hessianLower.rowCount;
        hessianLower.scatterScaled(scale, 0, pattern.hessianSlot, values);
        jacobian.scatterScaled(scale, variables, pattern.jacobianSlot, values);
        for (int j = 0; j < variables; j++) {
            values[pattern.columnStart[j]] += scale[j] == 0 ? 1 : added[j];
        }
        for (int j = variables; j < scale.length; j++) {
            values[pattern.columnStart[j]] = scale[j] == 0 ? -1 : added[j];
        }
        if (!factorValues(jacobian.rowCount, leastPivot)) {
            return 1;
        }
        return ldl.zeroEigenvalues() > 0 ? KktFactors.SINGULAR : ldl.negativeEigenvalues() - jacobian.rowCount;
    }

    private boolean factorValues(int mostNegative, double leastPivot) {
        while (true) {
            try {
                return leastPivot > 0
                        ? ldl.factorInOrder(values, leastPivot, mostNegative)
                        : ldl.factor(values, mostNegative);
            } catch (SolveAborted ending) {
                throw ending;
            } catch (RuntimeException | LinkageError failure) {
                if (!choice.fallBack(failure)) {
                    throw failure;
                }
                // The next factorisation takes new updaters, and keeps the order and the pivot threshold.
                close();
            }
        }
    }

    void close() {
        choice.close(ldl);
    }
}
