package io.sqp4j.core.service;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PrimingTest {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void takesJustEnoughStepsForTheJitToNotice(boolean isProgram) {
        assertThat(Priming.run(isProgram)).isBetween(128L, 160L);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anInterruptEndsItAndStaysSet(boolean isProgram) {
        Thread.currentThread().interrupt();
        long steps = Priming.run(isProgram);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(steps).isZero();
    }
}
