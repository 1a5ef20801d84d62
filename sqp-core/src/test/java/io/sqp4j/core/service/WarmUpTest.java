package io.sqp4j.core.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.sqp4j.Solver;
import io.sqp4j.model.WarmUp;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class WarmUpTest {
    private final Solver solver = Solver.create();

    @Test
    void solvesEveryKindColdAndWarmUntilItIsInterrupted() {
        AtomicInteger models = new AtomicInteger();
        Solver interrupting = (Solver) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Solver.class}, (proxy, method, arguments) -> {
                    if (models.incrementAndGet() > 15) {
                        Thread.currentThread().interrupt();
                    }
                    return method.invoke(solver, arguments);
                });
        int solved = WarmUp.run(interrupting, Duration.ofDays(1));
        assertThat(Thread.interrupted()).isTrue();
        assertThat(solved).isEqualTo(30);
    }

    @Test
    void takesNoTimeThatItWasNotGiven() {
        assertThat(WarmUp.run(solver, Duration.ZERO)).isZero();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> WarmUp.run(solver, Duration.ofSeconds(-1)))
                .withMessageContaining("negative");
    }
}
