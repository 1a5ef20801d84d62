package io.sqp4j.core.linalg.backend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.sqp4j.BackendException;
import io.sqp4j.InvalidOptionException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import org.junit.jupiter.api.Test;

class BackendsTest {
    private static Backends named(String name) {
        return Backends.of(Options.defaults().with(Option.BACKEND, name));
    }

    @Test
    void javaServesEverySizeWhenItIsAlone() {
        for (Backends backends : new Backends[] {named("auto"), named("java")}) {
            assertThat(backends.forOrder(2).name()).isEqualTo("java");
            assertThat(backends.forOrder(20_000).name()).isEqualTo("java");
            assertThat(backends.chooseForFronts(20_000, 1e13).backend().name()).isEqualTo("java");
        }
    }

    @Test
    void anUnknownNameIsRefusedWithTheNearest() {
        assertThatExceptionOfType(InvalidOptionException.class)
                .isThrownBy(() -> named("openblass"))
                .withMessageContainingAll("backend", "'openblass'", "auto, cuda, java", "mean 'openblas'");
        assertThatExceptionOfType(InvalidOptionException.class)
                .isThrownBy(() -> named("gpu"))
                .withMessageContaining("mean 'cuda'");
        assertThatExceptionOfType(InvalidOptionException.class)
                .isThrownBy(() -> named("mkl"))
                .withMessageNotContaining("mean");
    }

    @Test
    void aNativeNameWithoutItsModuleSaysWhatToAdd() {
        assertThatExceptionOfType(BackendException.class)
                .isThrownBy(() -> named("jblas"))
                .withMessageContaining("sqp-native");
    }
}
