package io.sqp4j.core.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Solver;
import io.sqp4j.model.WarmUp;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class WarmUpTest {
    private final Solver solver = Solver.create();

    @Test
    void solvesEveryKindColdAndWarmUntilItIsInterrupted() {
        int solved = WarmUp.run(interruptingAfter(32, solver), Duration.ofDays(1));
        assertThat(Thread.interrupted()).isTrue();
        assertThat(solved).isEqualTo(64);
    }

    @Test
    void takesNoTimeThatItWasNotGiven() {
        assertThat(WarmUp.run(solver, Duration.ZERO)).isZero();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> WarmUp.run(solver, Duration.ofSeconds(-1)))
                .withMessageContaining("negative");
    }

    @Test
    void skipsModelsThatTheOptionsDoNotSuit() {
        Solver forFits = Solver.create(Options.defaults().with(Option.HESSIAN, Option.Hessian.GAUSS_NEWTON));
        assertThat(WarmUp.run(interruptingAfter(32, forFits), Duration.ofDays(1)))
                .isBetween(2, 40);
        assertThat(Thread.interrupted()).isTrue();
    }

    private static Solver interruptingAfter(int count, Solver solver) {
        AtomicInteger models = new AtomicInteger();
        return (Solver) Proxy.newProxyInstance(
                Solver.class.getClassLoader(), new Class<?>[] {Solver.class}, (proxy, method, arguments) -> {
                    if (models.incrementAndGet() > count) {
                        Thread.currentThread().interrupt();
                    }
                    try {
                        return method.invoke(solver, arguments);
                    } catch (InvocationTargetException thrown) {
                        throw thrown.getCause();
                    }
                });
    }
}
