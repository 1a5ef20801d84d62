package io.sqp4j.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.sqp4j.InvalidOptionException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import java.util.Map;
import java.util.Properties;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskContextImpl;
import org.apache.spark.executor.TaskMetrics;
import org.apache.spark.resource.ResourceInformation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import scala.jdk.javaapi.CollectionConverters;

class TaskGpuTest {
    private static final Options CUDA = Options.defaults().with(Option.BACKEND, "cuda");

    /** Local mode schedules no resources, so the task's context is made here. */
    @Test
    void aWorkspaceTakesTheFirstGpuOfItsTask() {
        var gpus = new ResourceInformation("gpu", new String[] {"13", "15"});
        assertThat(deviceOfASolve(Map.of("gpu", gpus))).isEqualTo(13);
        assertThat(deviceOfASolve(Map.of())).isZero();
    }

    private static int deviceOfASolve(Map<String, ResourceInformation> resources) {
        var given = scala.collection.immutable.Map.from(CollectionConverters.asScala(resources));
        TaskContext task = new TaskContextImpl(
                0,
                0,
                0,
                0,
                0,
                1,
                null,
                new Properties(),
                null,
                TaskMetrics.empty(),
                scala.math.BigDecimal.exact(1L),
                given);
        Workspace workspace = new Workspace(Allocation.MODEL, Options.defaults(), task);
        try {
            return workspace.solve().options().get(Option.CUDA_DEVICE);
        } finally {
            workspace.close();
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"3||3", "3|2, 3|1", "MIG-b|MIG-a,MIG-b|1", "1|GPU-a,GPU-b|1"})
    void anAddressIsCountedAmongTheVisibleDevices(String address, String visible, int device) {
        assertThat(TaskGpu.assign(CUDA, address, visible).get(Option.CUDA_DEVICE))
                .isEqualTo(device);
    }

    @Test
    void aDeviceThatIsSetStands() {
        assertThat(TaskGpu.assign(CUDA.with(Option.CUDA_DEVICE, 0), "3", null).get(Option.CUDA_DEVICE))
                .isZero();
    }

    @Test
    void anAddressThatCannotBeFoundStopsOnlyANamedBackEnd() {
        assertThatExceptionOfType(InvalidOptionException.class)
                .isThrownBy(() -> TaskGpu.assign(CUDA, "GPU-a", null))
                .withMessageContainingAll("GPU-a", "CUDA_VISIBLE_DEVICES");
        assertThat(TaskGpu.assign(Options.defaults(), "GPU-a", null).get(Option.CUDA_DEVICE))
                .isEqualTo(Integer.MAX_VALUE);
    }
}
