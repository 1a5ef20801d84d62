package io.sqp4j.natives.cuda;

import static jcuda.jcublas.cublasDiagType.CUBLAS_DIAG_UNIT;
import static jcuda.jcublas.cublasFillMode.CUBLAS_FILL_MODE_LOWER;
import static jcuda.jcublas.cublasOperation.CUBLAS_OP_N;
import static jcuda.jcublas.cublasOperation.CUBLAS_OP_T;
import static jcuda.jcublas.cublasSideMode.CUBLAS_SIDE_LEFT;
import static jcuda.jcublas.cublasSideMode.CUBLAS_SIDE_RIGHT;

import java.util.function.ToIntFunction;
import jcuda.Pointer;
import jcuda.jcublas.JCublas2;

/** Queues cuBLAS calls on the matrices in a workspace. A vector is a column, unless a method says otherwise. */
final class Cublas {
    /** A lower trapezium is multiplied in strips of this width: enough to fill a GPU, with little above the diagonal. */
    static final int STRIP = 512;

    private final CudaWorkspace workspace;

    Cublas(CudaWorkspace workspace) {
        this.workspace = workspace;
    }

    /** Copies a matrix or its transpose to one of this shape, as C = 1 A + 0 C. */
    void copy(int rows, int columns, Place from, boolean transposed, Place to) {
        call(
                "cublasDgeam",
                queue -> JCublas2.cublasDgeam(
                        queue.handle,
                        operation(transposed),
                        CUBLAS_OP_N,
                        rows,
                        columns,
                        queue.one,
                        pointer(from),
                        from.stride(),
                        queue.zero,
                        pointer(to),
                        to.stride(),
                        pointer(to),
                        to.stride()));
    }

    /** Sets C = A diag(d), where d is a row. */
    void scaleColumns(int rows, int columns, Place c, Place a, Place d) {
        call(
                "cublasDdgmm",
                queue -> JCublas2.cublasDdgmm(
                        queue.handle,
                        CUBLAS_SIDE_RIGHT,
                        rows,
                        columns,
                        pointer(a),
                        a.stride(),
                        pointer(d),
                        d.stride(),
                        pointer(c),
                        c.stride()));
    }

    /** Sets y = diag(x) x, the squares of so many consecutive entries. */
    void square(int entries, Place y, Place x) {
        call(
                "cublasDdgmm",
                queue -> JCublas2.cublasDdgmm(
                        queue.handle,
                        CUBLAS_SIDE_LEFT,
                        entries,
                        1,
                        pointer(x),
                        entries,
                        pointer(x),
                        1,
                        pointer(y),
                        entries));
    }

    /** Overwrites X with X L⁻ᵀ, for a unit lower triangle L. */
    void solveTransposed(int rows, int columns, Place x, Place l) {
        call(
                "cublasDtrsm",
                queue -> JCublas2.cublasDtrsm(
                        queue.handle,
                        CUBLAS_SIDE_RIGHT,
                        CUBLAS_FILL_MODE_LOWER,
                        CUBLAS_OP_T,
                        CUBLAS_DIAG_UNIT,
                        rows,
                        columns,
                        queue.one,
                        pointer(l),
                        l.stride(),
                        pointer(x),
                        x.stride()));
    }

    /** Overwrites x with L⁻¹x or L⁻ᵀx, for a unit lower triangle L. */
    void solve(int order, Place x, Place l, boolean transposed) {
        call(
                "cublasDtrsv",
                queue -> JCublas2.cublasDtrsv(
                        queue.handle,
                        CUBLAS_FILL_MODE_LOWER,
                        operation(transposed),
                        CUBLAS_DIAG_UNIT,
                        order,
                        pointer(l),
                        l.stride(),
                        pointer(x),
                        1));
    }

    /** Computes y -= A x or y -= Aᵀx, for an A of this shape. */
    void subtractImage(int rows, int columns, Place y, Place a, boolean transposed, Place x) {
        call(
                "cublasDgemv",
                queue -> JCublas2.cublasDgemv(
                        queue.handle,
                        operation(transposed),
                        rows,
                        columns,
                        queue.minusOne,
                        pointer(a),
                        a.stride(),
                        pointer(x),
                        1,
                        queue.one,
                        pointer(y),
                        1));
    }

    /** Computes C -= A Bᵀ on and below the diagonal. */
    void subtractLowerProduct(int rows, int columns, int depth, Place c, Place a, Place b) {
        for (int j = 0; j < columns; j += STRIP) {
            subtractProduct(rows - j, Math.min(STRIP, columns - j), depth, c.at(j, j), a.at(j, 0), b.at(j, 0));
        }
    }

    /** Computes C -= A Bᵀ. */
    void subtractProduct(int rows, int columns, int depth, Place c, Place a, Place b) {
        product(rows, columns, depth, c, a, b, true);
    }

    /** Sets C = A Bᵀ. */
    void multiply(int rows, int columns, int depth, Place c, Place a, Place b) {
        product(rows, columns, depth, c, a, b, false);
    }

    private void product(int rows, int columns, int depth, Place c, Place a, Place b, boolean subtract) {
        call(
                "cublasDgemm",
                queue -> JCublas2.cublasDgemm(
                        queue.handle,
                        CUBLAS_OP_N,
                        CUBLAS_OP_T,
                        rows,
                        columns,
                        depth,
                        subtract ? queue.minusOne : queue.one,
                        pointer(a),
                        a.stride(),
                        pointer(b),
                        b.stride(),
                        subtract ? queue.one : queue.zero,
                        pointer(c),
                        c.stride()));
    }

    private static int operation(boolean transposed) {
        return transposed ? CUBLAS_OP_T : CUBLAS_OP_N;
    }

    private Pointer pointer(Place place) {
        return workspace.pointer(place);
    }

    private void call(String name, ToIntFunction<CudaStream> call) {
        CudaStream queue = workspace.stream();
        workspace.onDevice(() -> CudaDevice.checkBlas(call.applyAsInt(queue), name));
    }
}
