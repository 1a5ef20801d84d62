package io.sqp4j.natives;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.dense.BlockUpdater;
import io.sqp4j.core.linalg.dense.FrontDevice;
import io.sqp4j.core.linalg.dense.Ldl;
import io.sqp4j.core.linalg.dense.TrailingMatrix;
import io.sqp4j.core.linalg.ordering.FillReducingOrder;
import io.sqp4j.core.linalg.ordering.WorkMeter;
import io.sqp4j.core.linalg.sparse.SparseLdl;
import io.sqp4j.core.linalg.sparse.SymbolicAnalysis;
import io.sqp4j.core.run.Budget;
import io.sqp4j.natives.cuda.CudaStandIn;
import io.sqp4j.natives.cuda.CudaStandIn.Counter;
import io.sqp4j.natives.cuda.CudaStandIn.Traffic;
import io.sqp4j.spi.FrontUpdater;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which fronts of a sparse factorisation go to the stand-in device, and what they cost there. */
class CudaFrontsTest {
    private final long violations = Counter.VIOLATIONS.value();

    @BeforeAll
    static void installStandIns() throws Exception {
        CudaStandIn.install();
    }

    @AfterEach
    void leavesNothing() {
        CudaStandIn.assertNothingIsHeld();
        assertThat(Counter.VIOLATIONS.value()).isEqualTo(violations);
    }

    private static FrontUpdater newUpdater() {
        return BackendContract.installed("cuda")
                .newFrontUpdater(Options.defaults().with(Option.THREADS, 1));
    }

    @Test
    void aFrontThatOnlyJustPaysStaysOnTheDevice() {
        int order = 2200;
        Kkt positive = new Kkt(order, order);
        Random random = new Random(1);
        for (int j = 0; j < order; j++) {
            for (int i = j; i < order; i++) {
                positive.set(i, j, i == j ? 1 : random.nextDouble() / order);
            }
        }
        Traffic plain = factorAndCheck(positive, CudaFrontsTest::newUpdater);
        // Each panel of 32 columns comes down and goes up once.
        assertThat(plain.copies()).isLessThan(2 * order / 32 + 20);
        Traffic paired = factorAndCheck(Kkt.square(order, 0, 1), CudaFrontsTest::newUpdater);
        for (Traffic traffic : List.of(plain, paired)) {
            assertThat((double) traffic.flops()).isGreaterThan(0.9 * Ldl.flops(order));
            assertThat(Ldl.flops(order) / traffic.bytes()).isGreaterThan(30);
        }
    }

    @Test
    void aFrontThatDoesNotPayStaysOnTheHost() {
        assertThat(factorAndCheck(Kkt.definite(1000, 1), CudaFrontsTest::newUpdater))
                .isEqualTo(new Traffic(0, 0, 0, 0));
    }

    /** Two groups of variables that meet only in the rows give fronts with Schur complements, and delay weak pivots. */
    @ParameterizedTest
    @ValueSource(doubles = {1, 1e-3, 1e-9, 0})
    void pivotsPairsAndDelaysOnTheDevice(double hessianScale) {
        Kkt kkt = Kkt.square(1000, hessianScale, 1);
        int half = kkt.primal / 2;
        for (int j = 0; j < half; j++) {
            for (int i = half; i < kkt.primal; i++) {
                kkt.set(i, j, 0);
            }
            for (int i = 0; i < 60; i++) {
                kkt.set(kkt.primal + i, j, 0);
                kkt.set(kkt.order - 1 - i, half + j, 0);
            }
        }
        assertThat(factorAndCheck(kkt, EveryFront::new).flops()).isGreaterThan(10_000_000);
    }

    private static Traffic factorAndCheck(Kkt kkt, Supplier<FrontUpdater> updaters) {
        int order = kkt.order;
        int[] starts = new int[order + 1];
        int[] rows = new int[order * (order + 1) / 2];
        double[] values = new double[rows.length];
        for (int j = 0, count = 0; j < order; j++) {
            for (int i = j; i < order; i++) {
                if (i == j || kkt.entries[j][i] != 0) {
                    rows[count] = i;
                    values[count++] = kkt.entries[j][i];
                }
            }
            starts[j + 1] = count;
        }
        Budget budget = new Budget();
        budget.start(System.nanoTime(), Double.POSITIVE_INFINITY);
        var tree = FillReducingOrder.of(order, starts, rows, 1, new WorkMeter(budget));
        SymbolicAnalysis analysis = SymbolicAnalysis.inOrder(tree, kkt.primal, starts, rows, 1, budget);
        try (SparseLdl ldl = new SparseLdl(analysis, updaters, 1, budget)) {
            ldl.tightenPivoting();
            ldl.tightenPivoting();
            Traffic traffic = Traffic.of(() -> ldl.factor(values, Integer.MAX_VALUE));
            assertThat(ldl.zeroEigenvalues()).isZero();
            assertThat(ldl.negativeEigenvalues()).isEqualTo(kkt.negative);
            double[] expected = new Random(1).doubles(order).toArray();
            double[] x = new double[order];
            Arrays.setAll(x, i -> Kkt.dot(kkt.entries[i], expected));
            ldl.solve(x);
            assertThat(x).containsExactly(expected, within(1e-6));
            return traffic;
        }
    }

    /** The CUDA updater without its judgement, so that modest fronts reach the device. */
    private static final class EveryFront extends BlockUpdater implements FrontDevice {
        private final FrontDevice device = (FrontDevice) newUpdater();

        @Override
        public boolean pays(int order, int pivots) {
            return true;
        }

        @Override
        public TrailingMatrix resident() {
            return device.resident();
        }

        @Override
        public FrontUpdater onHost() {
            return device.onHost();
        }

        @Override
        protected void subtractProduct(Block c, Block a, Block b) {
            throw new AssertionError("a sparse factorisation sent a single update to the device");
        }

        @Override
        public void close() {
            device.close();
        }
    }
}
