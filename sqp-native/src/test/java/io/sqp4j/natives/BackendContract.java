package io.sqp4j.natives;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.spi.Backend;
import io.sqp4j.spi.DenseFactorization;
import io.sqp4j.spi.FrontUpdater;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.ServiceLoader;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every back end must do. Each has a subclass. */
public abstract class BackendContract {
    /** One order for each path: in one piece, in panels, and in panels that threads share. */
    private static final int[] ORDERS = {12, 100, 330};

    protected final Backend backend;
    protected final Options options;
    protected DenseFactorization factorization;

    protected BackendContract(String name) {
        backend = installed(name);
        options = Options.defaults().with(Option.BACKEND, name).with(Option.THREADS, 3);
    }

    protected static Backend installed(String name) {
        return ServiceLoader.load(Backend.class).stream()
                .map(ServiceLoader.Provider::get)
                .filter(found -> found.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    @BeforeEach
    void open() {
        factorization = backend.newFactorization(options);
    }

    @AfterEach
    protected void close() {
        factorization.close();
    }

    @Test
    void describesItselfInOneLine() {
        assertThat(backend.probe(options)).isNotBlank().hasLineCount(1);
        assertThat(backend.estimatedSeconds(2000, options)).isGreaterThan(backend.estimatedSeconds(1000, options));
    }

    /** The order is one that every back end factors in panels, and OpenBLAS in its own memory. */
    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    void aBudgetCheckEndsAFactorisationAndTheNextOneWorks(int checksThatPass) {
        Kkt system = checksThatPass == 0 ? Kkt.indefinite(620, 1) : Kkt.definite(820, 1);
        AtomicInteger left = new AtomicInteger(checksThatPass);
        RuntimeException timeIsUp = new IllegalStateException("time is up");
        factorization.setBudgetCheck(() -> {
            if (left.getAndDecrement() <= 0) {
                throw timeIsUp;
            }
        });
        assertThatThrownBy(() -> system.factor(factorization)).isSameAs(timeIsUp);

        factorization.setBudgetCheck(() -> {});
        system.factor(factorization);
        system.check(factorization);
    }

    @Test
    void solvesEverySmallOrderWithOneWorkspace() {
        for (int step = 0; step <= 70; step++) {
            int order = step * 37 % 71;
            Kkt.definite(order, step).check(factorization);
            Kkt.indefinite(order, step).check(factorization);
            Kkt.square(order, step % 2, step).check(factorization);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {129, 161, 257, 1300})
    void solvesLargeSystemsManyTimes(int order) {
        for (Kkt kkt : List.of(Kkt.definite(order, 1), Kkt.square(order, 1, 2), Kkt.square(order, 0, 3))) {
            kkt.check(factorization);
            kkt.checkSolve(factorization, 4);
        }
        Kkt.indefinite(Math.min(order, 400), 5).check(factorization);
    }

    @Test
    void pivotsWhenADefiniteHessianIsNearlySingular() {
        for (int order : ORDERS) {
            Kkt kkt = Kkt.square(order, 0, order);
            for (int j = 0; j < kkt.primal; j++) {
                kkt.set(j, j, j % 20 == 5 ? 1e-13 : 1);
            }
            kkt.check(factorization);
        }
    }

    /**
     * The leading block alone would make pivots of the tiny entries, which are unstable beside the rows of J. That cuts
     * its panel short, or early on refuses it, and the interchanges that were made for it must be taken back.
     */
    @ParameterizedTest
    @ValueSource(ints = {0, 7, 30, 45})
    void looksBeyondAnIndefiniteBlockWhosePivotsAreTooSmall(int firstTiny) {
        for (int order : new int[] {330, 700}) {
            Kkt kkt = Kkt.square(order, 1, firstTiny);
            for (int j = firstTiny; j < kkt.primal; j++) {
                for (int i = 0; i < kkt.primal; i++) {
                    kkt.set(i, j, 1e-7 * kkt.entries[i][j]);
                }
            }
            kkt.check(factorization);
        }
    }

    @Test
    void findsOneNegativeEigenvalueAnywhereInTheHessian() {
        for (int at : new int[] {0, 5, 31, 63, 64, 130, 199}) {
            Kkt kkt = new Kkt(200, 200);
            for (int j = 0; j < kkt.order; j++) {
                for (int i = j; i < kkt.order; i++) {
                    kkt.set(i, j, i == j ? 1 : Math.sin(i * j + 1) / kkt.order);
                }
            }
            kkt.set(at, at, -1);
            kkt.negative = 1;
            kkt.check(factorization);
        }
    }

    @Test
    void reportsDependentRowsAsSingular() {
        for (int order : ORDERS) {
            for (int seed = 0; seed < 3000 / order; seed++) {
                for (Kkt kkt : List.of(Kkt.definite(order, seed), Kkt.square(order, seed % 2, seed))) {
                    kkt.withLastRowDependent(0).factor(factorization);
                    assertThat(factorization.zeroEigenvalues())
                            .as("order %d, seed %d", order, seed)
                            .isPositive();
                }
            }
        }
    }

    @Test
    void neverGivesAWrongInertiaAsTheSchurComplementVanishes() {
        for (int order : ORDERS) {
            for (int digits = 1; digits <= 17; digits++) {
                Kkt kkt = Kkt.definite(order, digits).withLastRowDependent(Math.pow(10, -digits));
                kkt.factor(factorization);
                if (digits <= 5 || factorization.zeroEigenvalues() == 0) {
                    kkt.check(factorization);
                }
            }
        }
    }

    @Test
    void acceptsDependentRowsOnceTheyAreRegularised() {
        for (int order : ORDERS) {
            Kkt kkt = Kkt.definite(order, order).withLastRowDependent(0);
            for (int i = kkt.primal; i < order; i++) {
                kkt.set(i, i, -1e-9);
            }
            kkt.check(factorization);
        }
    }

    @Test
    void keepsPivotsThatAreTinyButExact() {
        for (int order : ORDERS) {
            Kkt kkt = Kkt.definite(order, order);
            for (int j = 0; j < kkt.primal; j++) {
                kkt.set(j, j, 1e20);
            }
            kkt.check(factorization);
        }
    }

    @Test
    void countsAllTheZerosOfAZeroMatrix() {
        for (int order : ORDERS) {
            new Kkt(order, order / 2).factor(factorization);
            assertThat(factorization.zeroEigenvalues()).isEqualTo(order);
            assertThat(factorization.negativeEigenvalues()).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY})
    void reportsEntriesThatAreNotFiniteAndRecovers(double poison) {
        Random random = new Random(1);
        for (int order : ORDERS) {
            for (int trial = 0; trial < 8; trial++) {
                Kkt kkt = trial < 4 ? Kkt.definite(order, trial) : Kkt.square(order, trial % 2, trial);
                int row = random.nextInt(order);
                kkt.set(row, trial % 3 == 0 ? row : random.nextInt(order), poison);
                kkt.factor(factorization);
                assertThat(factorization.zeroEigenvalues()).isPositive();
            }
            Kkt.square(order, 1, 1).check(factorization);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "1,1,1",
        "5,0,3",
        "5,2,0",
        "7,7,3",
        "50,50,16",
        "131,17,33",
        "700,530,40",
        "90,70,300",
        "1100,100,64",
        "530000,2,1"
    })
    void updatesAFrontAndNothingElse(int rows, int columns, int depth) {
        int stride = rows + 3;
        int b = 2 + stride * depth;
        int c = b + (columns + 1) * depth + 5;
        double[] before =
                new Random(rows).doubles(c + stride * columns + 4, -1, 1).toArray();
        double[] after = before.clone();
        try (FrontUpdater updater = backend.newFrontUpdater(options)) {
            updater.update(rows, columns, depth, after, 2, stride, after, b, columns + 1, after, c, stride);
        }
        for (int j = 0; j < columns; j++) {
            System.arraycopy(before, c + j * stride, after, c + j * stride, j);
            for (int i = j; i < rows; i++) {
                double change = after[c + i + j * stride] - before[c + i + j * stride];
                for (int k = 0; k < depth; k++) {
                    change += before[2 + i + k * stride] * before[b + j + k * (columns + 1)];
                }
                if (Math.abs(change) < 1e-12) {
                    after[c + i + j * stride] = before[c + i + j * stride];
                }
            }
        }
        assertThat(Arrays.mismatch(before, after)).as("first wrong entry").isEqualTo(-1);
    }

    @Test
    void refusesArgumentsThatWouldCrashNativeCode() {
        double[] nine = new double[9];
        assertThatIllegalArgumentException()
                .isThrownBy(() -> factorization.factor(nine, 4, 2))
                .withMessageContaining("order 4");
        assertThatIllegalStateException().isThrownBy(() -> factorization.solve(nine));
        Kkt.definite(10, 1).factor(factorization);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> factorization.solve(nine))
                .withMessageContaining("9 entries");
        try (FrontUpdater updater = backend.newFrontUpdater(options)) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> updater.update(3, 3, 1, nine, 0, 3, nine, 3, 3, nine, 1, 3))
                    .withMessageContaining("C is 3 x 3");
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> updater.update(3, 1, 2, nine, 0, 2, nine, 0, 1, nine, 6, 3))
                    .withMessageContaining("stride 2");
        }
    }

    @Test
    void givesTheSameBitsWithAnyNumberOfThreads() {
        for (Kkt kkt : List.of(Kkt.definite(900, 1), Kkt.square(900, 1, 2))) {
            try (DenseFactorization alone = backend.newFactorization(options.with(Option.THREADS, 1))) {
                assertThat(kkt.check(factorization)).isEqualTo(kkt.check(alone));
            }
        }
    }

    @Test
    void sixteenThreadsGetTheAnswersOfOne() throws Exception {
        List<Kkt> systems = new ArrayList<>(List.of(Kkt.definite(450, 1), Kkt.square(200, 1, 2)));
        for (int seed = 0; seed < 60; seed++) {
            systems.add(Kkt.square(2 + seed, 1, seed));
        }
        assertSixteenThreadsAgree(() -> {
            try (DenseFactorization own = backend.newFactorization(options)) {
                return systems.stream().map(kkt -> kkt.check(own)).toArray(double[][]::new);
            }
        });
    }

    /** Without our lock, jblas gets some of these wrong. */
    @Test
    void sixteenThreadsGetTheProductsOfOne() throws Exception {
        double[] operands = new Random(1).doubles(16 * 16).toArray();
        assertSixteenThreadsAgree(() -> {
            double[] front = new double[16 * 16];
            try (FrontUpdater own = backend.newFrontUpdater(options)) {
                for (int call = 0; call < 2000; call++) {
                    own.update(16, 16, 8, operands, call % 128, 16, operands, 0, 16, front, 0, 16);
                }
            }
            return new double[][] {front};
        });
    }

    static void assertSixteenThreadsAgree(Callable<double[][]> work) throws Exception {
        double[][] alone = work.call();
        ExecutorService threads = Executors.newFixedThreadPool(16);
        try {
            for (Future<double[][]> answer : threads.invokeAll(Collections.nCopies(16, work))) {
                assertThat(answer.get()).isDeepEqualTo(alone);
            }
        } finally {
            threads.shutdown();
        }
    }

    @Test
    void movesToAThreadWithASmallStackAndKeepsItsInterrupt() throws Exception {
        Kkt.definite(200, 1).check(factorization);
        FutureTask<Boolean> task = new FutureTask<>(() -> {
            Thread.currentThread().interrupt();
            Kkt.square(150, 1, 1).check(factorization);
            Kkt.definite(1000, 1).check(factorization);
            return Thread.interrupted();
        });
        new Thread(null, task, "small stack", 256 * 1024).start();
        assertThat(task.get()).isTrue();
    }
}
