package io.sqp4j.natives.cuda;

import io.sqp4j.BackendException;
import java.util.function.Consumer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUevent;
import jcuda.driver.CUevent_flags;
import jcuda.driver.CUresult;
import jcuda.driver.JCudaDriver;
import org.jspecify.annotations.Nullable;

/**
 * One allocation of device memory, and the borrowed stream on which the work on it is queued.
 * Any failure frees all that it holds, and the next {@link #reserve} starts afresh.
 */
final class CudaWorkspace implements AutoCloseable {
    final Cublas blas = new Cublas(this);
    final Transfers transfers;

    private final CudaDevice device;
    private CUdeviceptr memory = new CUdeviceptr();

    /** The doubles that the caller may use. A batch of transfers is packed after them. */
    private long capacity;

    private @Nullable CudaStream borrowed;

    CudaWorkspace(CudaDevice device, int threads) {
        this.device = device;
        transfers = new Transfers(this, threads);
    }

    /** Makes room for so many doubles. What the device held may be lost, and so are transfers not yet flushed. */
    void reserve(long doubles) {
        transfers.discard();
        if (doubles > capacity) {
            onDevice(() -> {
                if (borrowed == null) {
                    borrowed = device.borrowStream();
                }
                borrowed.await();
                freeMemory();
                allocate(doubles);
            });
        }
    }

    /** Returns a matrix in the room for a batch of transfers. */
    Place inBatch(int start, int stride) {
        return new Place(capacity + start, stride);
    }

    int batchCapacity() {
        return (int) Math.min(capacity, CudaStream.STAGING);
    }

    CudaStream stream() {
        if (borrowed == null) {
            throw CudaDevice.failure("an earlier failure has freed the device's memory; factor again", false);
        }
        return borrowed;
    }

    private void allocate(long doubles) {
        memory = new CUdeviceptr();
        long bytes = (doubles + Math.min(doubles, CudaStream.STAGING)) * Double.BYTES;
        int status = JCudaDriver.cuMemAlloc(memory, bytes);
        if (status == CUresult.CUDA_ERROR_OUT_OF_MEMORY) {
            throw CudaDevice.failure(device.name() + " is out of memory; this matrix needs " + bytes + " bytes", true);
        }
        CudaDevice.check(status, "cuMemAlloc");
        capacity = doubles;
    }

    /** Returns how long some queued work takes by the device's own clock. */
    double secondsFor(Runnable work) {
        CudaStream queue = stream();
        float[] milliseconds = new float[1];
        onDevice(() -> withEvent(start -> withEvent(stop -> {
            CudaDevice.check(JCudaDriver.cuEventRecord(start, queue.stream), "cuEventRecord");
            work.run();
            CudaDevice.check(JCudaDriver.cuEventRecord(stop, queue.stream), "cuEventRecord");
            queue.await();
            CudaDevice.check(JCudaDriver.cuEventElapsedTime(milliseconds, start, stop), "cuEventElapsedTime");
        })));
        return milliseconds[0] / 1e3;
    }

    private static void withEvent(Consumer<CUevent> use) {
        CUevent event = new CUevent();
        CudaDevice.check(JCudaDriver.cuEventCreate(event, CUevent_flags.CU_EVENT_DEFAULT), "cuEventCreate");
        try {
            use.accept(event);
        } finally {
            JCudaDriver.cuEventDestroy(event);
        }
    }

    CUdeviceptr pointer(Place place) {
        return memory.withByteOffset(place.offset() * Double.BYTES);
    }

    /** Runs calls with the device's context bound, and frees everything if they fail. */
    void onDevice(Runnable calls) {
        try {
            device.run(calls);
        } catch (BackendException failure) {
            try {
                release(false);
            } catch (BackendException alsoFailed) {
                failure.addSuppressed(alsoFailed);
            }
            throw failure;
        }
    }

    @Override
    public void close() {
        release(true);
    }

    /** Only a stream that has never failed goes back to the pool. */
    private void release(boolean sound) {
        transfers.discard();
        CudaStream closing = borrowed;
        if (closing == null) {
            return;
        }
        borrowed = null;
        try {
            if (device.isLost()) {
                return;
            }
            device.run(() -> {
                boolean reusable = false;
                try {
                    // Queued work may still use the memory.
                    closing.await();
                    reusable = sound;
                } finally {
                    device.returnStream(closing, reusable);
                    freeMemory();
                }
            });
        } finally {
            capacity = 0;
        }
    }

    private void freeMemory() {
        if (capacity > 0) {
            capacity = 0;
            CudaDevice.check(JCudaDriver.cuMemFree(memory), "cuMemFree");
        }
    }
}
