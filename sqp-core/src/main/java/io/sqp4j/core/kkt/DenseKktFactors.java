package io.sqp4j.core.kkt;

import io.sqp4j.Options;
import io.sqp4j.Status;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.backend.BackendChoice;
import io.sqp4j.core.linalg.dense.KktDevice;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.spi.DenseFactorization;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Gathers the unknowns that are not left out into one dense matrix for the back end. */
sealed class DenseKktFactors implements KktFactors permits RangeSpaceFactors {
    private static final String STORAGE = "The dense KKT matrix";

    /** Back ends keep a second copy of a dense matrix. */
    private static final long BYTES_PER_ENTRY = 2 * Double.BYTES;

    /** So many rows or columns are assembled between checks of the budget, and far enough from another thread's. */
    private static final int LINES_PER_PIECE = 128;

    /** A smaller matrix is assembled before a thread has woken. */
    private static final int SMALLEST_ORDER_FOR_THREADS = 600;

    private final WorkerPool.Job clearColumns = new WorkerPool.Job() {
        @Override
        public void run(int worker, int piece) {
            clearColumns(piece);
        }
    };
    private final WorkerPool.Job scatterRows = new WorkerPool.Job() {
        @Override
        public void run(int worker, int piece) {
            scatterRows(piece);
        }
    };
    final BackendChoice choice;
    final Options options;
    final Budget budget;
    private final int[] position;
    private final double[] gathered;
    private double[] matrix = {};
    private int order;
    private int primalCount;
    private @Nullable DenseFactorization factorization;

    /** What the last matrix was made of. A back end that fails has overwritten it, so the next one needs it anew. */
    private @Nullable SparseRows hessianLower;

    private @Nullable SparseRows jacobian;
    private double[] scale = {};
    private final double[] added;

    DenseKktFactors(int unknowns, BackendChoice choice, Options options, Budget budget) {
        this.budget = budget;
        position = new int[unknowns];
        gathered = new double[unknowns];
        added = new double[unknowns];
        this.choice = choice;
        this.options = options;
    }

    @Override
    public int factor(SparseRows hessianLower, SparseRows jacobian, double[] scale, double[] added) {
        int variables = hessianLower.rowCount;
        this.hessianLower = hessianLower;
        this.jacobian = jacobian;
        this.scale = scale;
        // A back end that fails in a solve has the matrix assembled again.
        System.arraycopy(added, 0, this.added, 0, this.added.length);
        primalCount = 0;
        order = 0;
        for (int i = 0; i < position.length; i++) {
            position[i] = scale[i] == 0 ? -1 : order++;
            primalCount = i < variables ? order : primalCount;
        }
        if (order == 0) {
            return 0;
        }
        DenseFactorization factors = assembleAndFactor();
        return factors.zeroEigenvalues() > 0 ? SINGULAR : factors.negativeEigenvalues() - (order - primalCount);
    }

    private DenseFactorization assembleAndFactor() {
        try {
            while (true) {
                reserveMatrix();
                try {
                    if (factorization == null) {
                        factorization = choice.backend().newFactorization(options);
                        factorization.setBudgetCheck(budget.checker);
                    }
                    assemble(Objects.requireNonNull(hessianLower), Objects.requireNonNull(jacobian));
                    factorization.factor(matrix, order, primalCount);
                    return factorization;
                } catch (RuntimeException | LinkageError | OutOfMemoryError failure) {
                    if (!choice.fallBack(failure)) {
                        throw failure;
                    }
                    close();
                }
            }
        } catch (OutOfMemoryError full) {
            throw MemoryBudget.tooLarge(STORAGE, BYTES_PER_ENTRY * order * order);
        }
    }

    private void assemble(SparseRows hessianLower, SparseRows jacobian) {
        if (factorization instanceof KktDevice device) {
            device.assemble(hessianLower, jacobian, position, scale, added, eliminatedWeights());
            return;
        }
        int team = order < SMALLEST_ORDER_FOR_THREADS ? 1 : WorkerPool.size(options);
        WorkerPool.forEachPiece(team, WorkerPool.piecesOf(order, LINES_PER_PIECE), clearColumns);
        WorkerPool.forEachPiece(team, WorkerPool.piecesOf(position.length, LINES_PER_PIECE), scatterRows);
        subtractEliminated(jacobian, matrix, order);
    }

    /** Returns the weights of variables that were eliminated beforehand, as a {@link KktDevice} takes them; or null. */
    double @Nullable [] eliminatedWeights() {
        return null;
    }

    /** Does on the host what a device does with those weights. */
    void subtractEliminated(SparseRows jacobian, double[] matrix, int order) {}

    /** Solves for the gathered unknowns, and for those of the whole vector that were eliminated. */
    void solveGathered(DenseFactorization factors, double[] whole, double[] gathered, int order) {
        factors.solve(gathered);
    }

    private void reserveMatrix() {
        long entries = (long) order * order;
        if (entries > matrix.length) {
            // Growing by halves keeps a slowly growing working set from allocating in every iteration.
            long roomy = Math.min((long) position.length * position.length, Math.max(entries, matrix.length * 3L / 2));
            MemoryBudget.require(STORAGE, BYTES_PER_ENTRY * roomy);
            if (!MemoryBudget.fitsOneArray(roomy)) {
                throw new SolveAborted(
                        Status.TOO_LARGE,
                        STORAGE + " has " + roomy + " entries, more than an array holds. Use kkt=sparse.");
            }
            int threads = roomy < Budget.LONG_PASS ? 1 : WorkerPool.size(options);
            matrix = threads == 1
                    ? new double[(int) roomy]
                    : WorkerPool.allocate(threads, () -> new double[(int) roomy], budget.checker);
        }
    }

    private void clearColumns(int piece) {
        int first = piece * LINES_PER_PIECE;
        int end = Math.min(first + LINES_PER_PIECE, order);
        if (first == 0) {
            Arrays.fill(matrix, 0, end * order, 0);
            return;
        }
        budget.check();
        for (int j = first; j < end; j++) {
            Arrays.fill(matrix, j * order + first, (j + 1) * order, 0);
        }
    }

    private void scatterRows(int piece) {
        SparseRows hessian = Objects.requireNonNull(hessianLower);
        int first = piece * LINES_PER_PIECE;
        if (piece > 0) {
            budget.check();
        }
        for (int i = first; i < Math.min(first + LINES_PER_PIECE, position.length); i++) {
            if (position[i] < 0) {
                continue;
            }
            if (i < hessian.rowCount) {
                scatter(hessian, i, i);
            } else if (primalCount > 0) {
                scatter(Objects.requireNonNull(jacobian), i - hessian.rowCount, i);
            }
            matrix[position[i] * (order + 1)] += added[i];
        }
    }

    private void scatter(SparseRows block, int blockRow, int unknown) {
        int row = position[unknown];
        double rowScale = scale[unknown];
        for (int k = block.rowStart[blockRow]; k < block.rowStart[blockRow + 1]; k++) {
            int j = block.column[k];
            if (position[j] >= 0) {
                matrix[row + position[j] * order] = block.values[k] * rowScale * scale[j];
            }
        }
    }

    @Override
    public void solve(double[] rightHandSide) {
        if (order == 0) {
            return;
        }
        while (!gatherAndSolve(rightHandSide)) {
            assembleAndFactor();
        }
        for (int i = 0; i < position.length; i++) {
            if (position[i] >= 0) {
                rightHandSide[i] = gathered[position[i]];
            }
        }
    }

    /** Returns false if another back end must factor the matrix first. */
    private boolean gatherAndSolve(double[] rightHandSide) {
        for (int i = 0; i < position.length; i++) {
            if (position[i] >= 0) {
                gathered[position[i]] = rightHandSide[i];
            }
        }
        try {
            solveGathered(Objects.requireNonNull(factorization), rightHandSide, gathered, order);
            return true;
        } catch (RuntimeException | LinkageError failure) {
            if (!choice.fallBack(failure)) {
                throw failure;
            }
            close();
            return false;
        }
    }

    @Override
    public String backendName() {
        return choice.backend().name();
    }

    @Override
    public void close() {
        DenseFactorization open = factorization;
        factorization = null;
        if (open != null) {
            choice.close(open);
        }
    }
}
