package io.sqp4j.natives.openblas;

import io.sqp4j.BackendException;
import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.dense.Kernel;
import java.util.ArrayDeque;

/**
 * Native memory for one call of OpenBLAS, borrowed from a pool. So native memory follows the number of simultaneous
 * calls, 4 MiB each, whatever the size of the matrices, and a workspace that is never closed leaks none.
 */
final class Staging implements AutoCloseable {

    private static final ArrayDeque<Staging> IDLE = new ArrayDeque<>();

    final Operand a = new Operand(Kernel.MAX_DEPTH);
    final Operand b = new Operand(Kernel.MAX_DEPTH);
    final Operand c = new Operand(Kernel.MAX_TILE);

    private Staging() {}

    static Staging borrow() {
        Staging idle;

        synchronized (Staging.class) {
            idle = IDLE.poll();
        }
        try {
            return idle != null ? idle : new Staging();
        } catch (OutOfMemoryError noDirectMemory) {
            throw new BackendException(
                    "openblas needs 4 MB of direct memory for each thread; raise -XX:MaxDirectMemorySize",
                    noDirectMemory);
        }
    }

    @Override
    public void close() {
        synchronized (Staging.class) {
            IDLE.push(this);
        }
    }

    /** One operand, laid out afresh for each call. */
    static final class Operand {
        private final NativeMatrix matrix;
        private final NativeMatrix.Cursor cursor;

        private Operand(int columns) {
            matrix = new NativeMatrix(Kernel.MAX_TILE, columns);
            cursor = matrix.newCursor();
        }

        void put(Block source) {
            matrix.setRows(source.rows);
            matrix.put(source, 0, 0);
        }

        void get(Block target) {
            matrix.get(target, 0, 0);
        }

        NativeMatrix.Cursor at(int row, int column) {
            return cursor.moveTo(row, column);
        }
    }
}
