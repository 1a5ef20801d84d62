package io.sqp4j.natives.cuda;

import io.sqp4j.BackendException;
import java.nio.charset.StandardCharsets;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import jcuda.CudaException;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.CUresult;
import jcuda.driver.JCudaDriver;
import jcuda.jcublas.cublasStatus;
import org.jspecify.annotations.Nullable;

/** A GPU and its primary context. The context is kept for the life of the process, because it is slow to make. */
final class CudaDevice {
    private static final Map<Integer, CudaDevice> OPENED = new ConcurrentHashMap<>();
    private static final int NAME_BYTES = 256;

    /** Faults that CUDA calls sticky: every later call in the context fails, and only a new process recovers. */
    private static final List<String> STICKY_ERRORS = IntStream.of(
                    CUresult.CUDA_ERROR_ECC_UNCORRECTABLE,
                    CUresult.CUDA_ERROR_ILLEGAL_ADDRESS,
                    CUresult.CUDA_ERROR_LAUNCH_TIMEOUT,
                    CUresult.CUDA_ERROR_ASSERT,
                    CUresult.CUDA_ERROR_HARDWARE_STACK_ERROR,
                    CUresult.CUDA_ERROR_ILLEGAL_INSTRUCTION,
                    CUresult.CUDA_ERROR_MISALIGNED_ADDRESS,
                    CUresult.CUDA_ERROR_INVALID_ADDRESS_SPACE,
                    CUresult.CUDA_ERROR_INVALID_PC,
                    CUresult.CUDA_ERROR_LAUNCH_FAILED)
            .mapToObj(CUresult::stringFor)
            .toList();

    /** cuBLAS takes 50 to 100 MiB for a handle on an H100, and more for each new kernel. With less free, that is why it fails. */
    private static final long ROOM_FOR_CUBLAS = 256L << 20;

    private final CUcontext context = new CUcontext();
    private final Deque<CudaStream> idle = new ConcurrentLinkedDeque<>();
    private final String name;
    private volatile @Nullable String stickyError;

    private CudaDevice(int number) {
        int[] count = new int[1];
        check(JCudaDriver.cuDeviceGetCount(count), "cuDeviceGetCount");
        if (number >= count[0]) {
            throw new BackendException("back end cuda has no device " + number
                    + " (option cuda-device): the driver finds " + count[0] + ", counted from 0");
        }
        CUdevice device = new CUdevice();
        check(JCudaDriver.cuDeviceGet(device, number), "cuDeviceGet");
        byte[] text = new byte[NAME_BYTES];
        check(JCudaDriver.cuDeviceGetName(text, text.length, device), "cuDeviceGetName");
        name = new String(text, StandardCharsets.US_ASCII).split("\0", 2)[0];
        check(JCudaDriver.cuDevicePrimaryCtxRetain(context, device), "cuDevicePrimaryCtxRetain");
    }

    static CudaDevice numbered(int number) {
        CudaDevice device = OPENED.computeIfAbsent(number, CudaDevice::new);
        device.requireUsable();
        return device;
    }

    String name() {
        return name;
    }

    /** Tells whether a fault has ended the context. Nothing in it can then be freed, and we make no more calls. */
    boolean isLost() {
        return stickyError != null;
    }

    private void requireUsable() {
        if (isLost()) {
            throw lost();
        }
    }

    private BackendException lost() {
        return failure(name + " has failed with " + stickyError + ", which lasts until this process ends", false);
    }

    /** Runs driver calls with this device's context bound to the thread, and then gives the thread its own back. */
    void run(Runnable calls) {
        requireUsable();
        boolean bound = false;
        try {
            check(JCudaDriver.cuCtxPushCurrent(context), "cuCtxPushCurrent");
            bound = true;
            calls.run();
        } catch (BackendException failure) {
            throw diagnose(failure);
        } catch (CudaException failure) {
            throw diagnose(new BackendException("back end cuda: " + failure.getMessage(), failure));
        } finally {
            if (bound) {
                // It can only repeat a fault, which has been reported or will be by the next wait.
                outcomeOf(() -> JCudaDriver.cuCtxPopCurrent(new CUcontext()));
            }
        }
    }

    /** cuBLAS has one status for many causes, so the driver is asked whether the context is alive and has memory left. */
    private BackendException diagnose(BackendException failure) {
        if (isLost()) {
            return failure;
        }
        String message = String.valueOf(failure.getMessage());
        long[] free = {Long.MAX_VALUE};
        String state = outcomeOf(() -> JCudaDriver.cuMemGetInfo(free, new long[1]));
        for (String error : STICKY_ERRORS) {
            if (state.equals(error) || message.contains(error)) {
                stickyError = error;
                return inPlaceOf(failure, lost());
            }
        }
        if (state.equals("CUDA_SUCCESS") && free[0] < ROOM_FOR_CUBLAS && message.contains("CUBLAS_STATUS")) {
            String reason = name + " is out of memory: " + (free[0] >> 20) + " MiB are free, too few for cuBLAS";
            return inPlaceOf(failure, failure(reason, true));
        }
        return failure;
    }

    private static BackendException inPlaceOf(BackendException symptom, BackendException cause) {
        cause.addSuppressed(symptom);
        return cause;
    }

    /** Returns the name of a call's status, also if other code in the process has turned on JCuda's exceptions. */
    private static String outcomeOf(IntSupplier call) {
        try {
            return CUresult.stringFor(call.getAsInt());
        } catch (CudaException failure) {
            return String.valueOf(failure.getMessage());
        }
    }

    /** Returns an idle stream or a new one. The context must be bound. */
    CudaStream borrowStream() {
        CudaStream stream = idle.poll();
        return stream != null ? stream : new CudaStream();
    }

    /** Takes back a stream with nothing queued. The context must be bound. */
    void returnStream(CudaStream stream, boolean reusable) {
        if (reusable) {
            idle.push(stream);
        } else {
            stream.destroy();
            destroyIdleStreams();
        }
    }

    /** After a failure the idle streams may be broken too, or hold the memory that was lacking. */
    void destroyIdleStreams() {
        for (CudaStream stream = idle.poll(); stream != null; stream = idle.poll()) {
            stream.destroy();
        }
    }

    static void checkBlas(int status, String call) {
        if (status != cublasStatus.CUBLAS_STATUS_SUCCESS) {
            throw failure(
                    call + " failed with " + cublasStatus.stringFor(status),
                    status == cublasStatus.CUBLAS_STATUS_ALLOC_FAILED);
        }
    }

    static void check(int status, String call) {
        if (status != CUresult.CUDA_SUCCESS) {
            throw failure(
                    call + " failed with " + CUresult.stringFor(status), status == CUresult.CUDA_ERROR_OUT_OF_MEMORY);
        }
    }

    /** The cause tells {@code auto} a shortage, which may pass, from a device that cannot be used. */
    static BackendException failure(String reason, boolean outOfMemory) {
        String message = "back end cuda: " + reason;
        return outOfMemory
                ? new BackendException(message, new OutOfMemoryError(reason))
                : new BackendException(message);
    }
}
