package io.sqp4j.natives.openblas;

import java.nio.ByteBuffer;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.openblas.presets.openblas_nolapack.SetNumThreads;

/**
 * Sets a BLAS's threads without letting JavaCPP allocate, as its own {@code blas_set_num_threads} does. JavaCPP refuses any
 * allocation while the process's resident memory is over four times the heap's limit, and a refused function pointer corrupts
 * the C heap.
 */
final class ThreadSetting {
    /** JavaCPP's function pointer is a struct of the function's address and a reference. */
    private static final int STRUCT_BYTES = 2 * Long.BYTES;

    private ThreadSetting() {}

    /** Passes 1 to a C function, and returns false if no loaded library has that. */
    static boolean setToOne(String function) {
        Pointer address = Loader.addressof(function);
        if (address == null) {
            return false;
        }
        SetNumThreads setThreads = new SetNumThreads(new Pointer(ByteBuffer.allocateDirect(STRUCT_BYTES)));
        setThreads.put(address);
        setThreads.call(1);
        return true;
    }
}
