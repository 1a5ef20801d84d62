package io.sqp4j.natives.cuda;

import io.sqp4j.BackendException;
import java.nio.DoubleBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import jcuda.CudaException;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUevent;
import jcuda.driver.CUevent_flags;
import jcuda.driver.CUstream;
import jcuda.driver.CUstream_flags;
import jcuda.driver.JCudaDriver;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasHandle;
import jcuda.runtime.cudaStream_t;

/**
 * A stream, its cuBLAS handle and its two page-locked staging buffers. Destroying a handle waits for the whole device, so these
 * are pooled. The context must be bound for every call.
 *
 * <p>JCuda holds a Java array in a JNI critical section for as long as a call lasts, and no garbage is collected
 * meanwhile. So the libraries get no array from us: even the scalars are in this memory.
 */
final class CudaStream {
    /** Doubles in each of the two staging buffers: 4 MiB, enough for a copy to run at the speed of the bus. */
    static final int STAGING = 1 << 19;

    private static final double[] SCALARS = {0, 1, -1};

    final CUstream stream = new CUstream();
    final cublasHandle handle = new cublasHandle();
    final DoubleBuffer staging;
    final Pointer zero;
    final Pointer one;
    final Pointer minusOne;

    /** For each staging buffer, the end of the last copy that used it. */
    private final CUevent[] copied = {new CUevent(), new CUevent()};

    private final Pointer pinned = new Pointer();

    /** What undoes each step of the construction, the latest first. */
    private final Deque<Runnable> releases = new ArrayDeque<>();

    CudaStream() {
        try {
            long bytes = (2L * STAGING + SCALARS.length) * Double.BYTES;
            CudaDevice.check(JCudaDriver.cuMemAllocHost(pinned, bytes), "cuMemAllocHost");
            releases.push(() -> JCudaDriver.cuMemFreeHost(pinned));
            CudaDevice.check(
                    JCudaDriver.cuStreamCreate(stream, CUstream_flags.CU_STREAM_NON_BLOCKING), "cuStreamCreate");
            releases.push(() -> JCudaDriver.cuStreamDestroy(stream));
            for (CUevent event : copied) {
                CudaDevice.check(
                        JCudaDriver.cuEventCreate(event, CUevent_flags.CU_EVENT_DISABLE_TIMING), "cuEventCreate");
                releases.push(() -> JCudaDriver.cuEventDestroy(event));
            }
            CudaDevice.checkBlas(JCublas2.cublasCreate(handle), "cublasCreate");
            releases.push(() -> JCublas2.cublasDestroy(handle));
            CudaDevice.checkBlas(JCublas2.cublasSetStream(handle, new cudaStream_t(stream)), "cublasSetStream");
        } catch (BackendException | CudaException failure) {
            destroy();
            throw failure;
        }
        staging = pinned.getByteBuffer().asDoubleBuffer();
        staging.put(2 * STAGING, SCALARS);
        zero = pointerTo(2 * STAGING);
        one = pointerTo(2 * STAGING + 1);
        minusOne = pointerTo(2 * STAGING + 2);
    }

    /** Returns the address of an entry of {@link #staging}. */
    Pointer pointerTo(int index) {
        return pinned.withByteOffset((long) index * Double.BYTES);
    }

    /** Queues a copy of so many doubles between the start of staging buffer 0 or 1 and the device. */
    void copy(boolean upload, int buffer, CUdeviceptr device, int doubles) {
        Pointer host = pointerTo(buffer * STAGING);
        long bytes = (long) doubles * Double.BYTES;
        if (upload) {
            CudaDevice.check(JCudaDriver.cuMemcpyHtoDAsync(device, host, bytes, stream), "cuMemcpyHtoDAsync");
        } else {
            CudaDevice.check(JCudaDriver.cuMemcpyDtoHAsync(host, device, bytes, stream), "cuMemcpyDtoHAsync");
        }
        CudaDevice.check(JCudaDriver.cuEventRecord(copied[buffer], stream), "cuEventRecord");
    }

    /** Waits for the last copy with a buffer, and not for the work that was queued after it. */
    void awaitCopy(int buffer) {
        CudaDevice.check(JCudaDriver.cuEventSynchronize(copied[buffer]), "cuEventSynchronize");
    }

    /** Waits for all that was queued, and reports what failed in it. */
    void await() {
        CudaDevice.check(JCudaDriver.cuStreamSynchronize(stream), "cuStreamSynchronize");
    }

    /** Frees what it can. It follows a failure, which is the one to report. */
    void destroy() {
        while (!releases.isEmpty()) {
            try {
                releases.pop().run();
            } catch (CudaException alsoFailed) {
                // The rest may still be freed.
            }
        }
    }
}
