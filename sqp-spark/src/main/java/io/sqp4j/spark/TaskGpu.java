package io.sqp4j.spark;

import io.sqp4j.InvalidOptionException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.resource.ResourceInformation;
import org.jspecify.annotations.Nullable;

/** Turns the GPU that Spark's scheduler gave a task into the default of {@code cuda-device}. */
final class TaskGpu {
    /** No machine has this device, so {@code auto} stays off the GPUs of other tasks. */
    private static final int UNKNOWN = Integer.MAX_VALUE;

    private TaskGpu() {}

    /** Returns the options with the task's first GPU, unless they name a device or the task has none. */
    static Options assign(Options options, TaskContext task) {
        ResourceInformation gpus = task.resourcesJMap().get("gpu");
        return gpus == null || gpus.addresses().length == 0
                ? options
                : assign(options, gpus.addresses()[0], System.getenv("CUDA_VISIBLE_DEVICES"));
    }

    /** Spark's addresses are those of the machine, and CUDA counts only the devices that are visible to the process. */
    static Options assign(Options options, String address, @Nullable String visibleDevices) {
        int number = visibleDevices == null
                ? -1
                : List.of(visibleDevices.strip().split("\\s*,\\s*")).indexOf(address);
        if (number < 0) {
            number = address.matches("\\d{1,9}") ? Integer.parseInt(address) : UNKNOWN;
        }
        Options assigned = Options.defaults().with(Option.CUDA_DEVICE, number).with(options);
        if (assigned.get(Option.CUDA_DEVICE) == UNKNOWN
                && assigned.get(Option.BACKEND).equals("cuda")) {
            throw new InvalidOptionException("Spark gave this task the GPU '" + address
                    + "', which is neither a number nor in CUDA_VISIBLE_DEVICES; list it there, or set cuda-device");
        }
        return assigned;
    }
}
