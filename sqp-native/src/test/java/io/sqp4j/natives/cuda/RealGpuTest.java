package io.sqp4j.natives.cuda;

import io.sqp4j.Options;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** The contract on a real GPU. It needs a JVM without the stand-ins, which the profile {@code gpu} and the GPU kit give it. */
@EnabledIfSystemProperty(named = "test.gpu", matches = "true", disabledReason = "needs a GPU and the profile gpu")
class RealGpuTest extends DeviceKktContract {
    /** Whoever asks for this test has a GPU, so a back end that does not load is a failure. */
    @BeforeAll
    static void loads() {
        installed("cuda").probe(Options.defaults());
    }
}
