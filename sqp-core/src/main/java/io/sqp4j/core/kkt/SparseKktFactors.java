package io.sqp4j.core.kkt;

import io.sqp4j.Options;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.backend.BackendChoice;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.sparse.SparseLdl;
import io.sqp4j.core.linalg.sparse.SymbolicAnalysis;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.SolveAborted;

/** Keeps one sparse pattern for every working set: an unknown that is left out becomes a lone ±1 on the diagonal. */
final class SparseKktFactors implements KktFactors {
    private final KktPattern pattern;
    private final BackendChoice choice;
    private final SparseLdl ldl;
    private final double[] values;
    private boolean isApproximate;

    SparseKktFactors(
            KktPattern pattern, SymbolicAnalysis analysis, BackendChoice choice, Options options, Budget budget) {
        this.pattern = pattern;
        this.choice = choice;
        values = new double[pattern.rowIndex.length];
        ldl = new SparseLdl(
                analysis, () -> choice.backend().newFrontUpdater(options), WorkerPool.size(options), budget);
    }

    @Override
    public int factor(SparseRows hessianLower, SparseRows jacobian, double[] scale, double[] added) {
        int variables = hessianLower.rowCount;
        scatter(hessianLower, 0, pattern.hessianSlot, scale);
        scatter(jacobian, variables, pattern.jacobianSlot, scale);
        for (int j = 0; j < variables; j++) {
            values[pattern.columnStart[j]] += scale[j] == 0 ? 1 : added[j];
        }
        for (int j = variables; j < scale.length; j++) {
            values[pattern.columnStart[j]] = scale[j] == 0 ? -1 : added[j];
        }
        if (!factorValues(jacobian.rowCount)) {
            return 1;
        }
        return ldl.zeroEigenvalues() > 0 ? SINGULAR : ldl.negativeEigenvalues() - jacobian.rowCount;
    }

    private boolean factorValues(int mostNegative) {
        while (true) {
            try {
                return isApproximate ? ldl.factorInOrder(values, mostNegative) : ldl.factor(values, mostNegative);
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

    private void scatter(SparseRows block, int firstRow, int[] slot, double[] scale) {
        for (int i = 0; i < block.rowCount; i++) {
            double rowScale = scale[firstRow + i];
            for (int k = block.rowStart[i]; k < block.rowStart[i + 1]; k++) {
                values[slot[k]] = block.values[k] * rowScale * scale[block.column[k]];
            }
        }
    }

    @Override
    public void solve(double[] rightHandSide) {
        ldl.solve(rightHandSide);
    }

    @Override
    public void allowApproximation(boolean isAllowed) {
        isApproximate = isAllowed;
    }

    @Override
    public boolean isApproximate() {
        return isApproximate;
    }

    @Override
    public boolean tightenPivoting() {
        return ldl.tightenPivoting();
    }

    @Override
    public void reset() {
        ldl.resetPivoting();
    }

    @Override
    public String backendName() {
        return choice.backend().name();
    }

    @Override
    public void close() {
        choice.close(ldl);
    }
}
