package io.sqp4j.bench.kkt;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasColMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dgemm;
import static org.bytedeco.openblas.presets.openblas_nolapack.blas_set_num_threads;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.bench.kkt.KktSystem.Hessian;
import io.sqp4j.core.linalg.backend.Backends;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.bytedeco.javacpp.DoublePointer;

/**
 * One factorisation and solve on each back end, beside OpenBLAS's own dsytrf and dgemm on the same threads. They take turns
 * in one JVM, so that a slow spell of the machine falls on all alike.
 */
public final class RateBenchmark {
    /** The first rounds load, allocate and compile. */
    private static final int WARM_UP_ROUNDS = 2;

    /** A product of this share of the order has about the operations of the factorisation, and so its noise. */
    private static final double PRODUCT_SHARE = Math.cbrt(1.0 / 6);

    /** OpenBLAS's threads spin for about so long after a call, and would slow the next contender. */
    private static final long SPIN_MILLIS = 120;

    /** The square of the next does not fit an array. */
    private static final int LARGEST_ORDER = 46_340;

    private final int order;
    private final int threads;
    private final List<Contender> contenders = new ArrayList<>();

    private record Contender(
            String name, double flops, Runnable refill, Runnable work, Runnable check, boolean isPlain) {}

    /** Loads the back ends, and makes their systems. */
    public RateBenchmark(int order, int threads, List<String> backends) {
        if (order > LARGEST_ORDER || threads < 0) {
            throw new IllegalArgumentException("--order must be at most " + LARGEST_ORDER
                    + " and --threads at least 0, not " + order + " and " + threads);
        }
        this.order = order;
        this.threads = threads > 0 ? threads : Runtime.getRuntime().availableProcessors();
        // Loaded before the back end, this copy serves both, and blas_set_num_threads reaches every contender.
        blas_set_num_threads(1);
        Backends.of(Options.defaults().with(Option.BACKEND, "openblas"));
        addProduct();
        PlainOpenBlasBenchmark plain = configured(new PlainOpenBlasBenchmark(), Hessian.INDEFINITE);
        plain.open();
        contenders.add(new Contender(
                "dsytrf, indefinite", flops(), plain::refill, plain::dsytrfAndDsytrs, plain::check, true));
        blas_set_num_threads(1);
        for (String backend : backends) {
            for (Hessian hessian : Hessian.values()) {
                BackendBenchmark ours = configured(new BackendBenchmark(), hessian);
                ours.backend = backend;
                ours.open();
                String name = backend + ", " + hessian.name().toLowerCase(Locale.ROOT);
                contenders.add(
                        new Contender(name, flops(), ours::refill, ours::factorAndSolve, ours::checkAndClose, false));
            }
        }
    }

    private double flops() {
        return (double) order * order * order / 3;
    }

    private <T extends FactorAndSolve> T configured(T benchmark, Hessian hessian) {
        benchmark.order = order;
        benchmark.hessian = hessian;
        benchmark.threads = threads;
        return benchmark;
    }

    private void addProduct() {
        int n = (int) Math.ceil(PRODUCT_SHARE * order);
        DoublePointer a = new DoublePointer(new Random(1).doubles((long) n * n).toArray());
        DoublePointer c = new DoublePointer((long) n * n).zero();
        Runnable product = () -> cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, n, n, n, -1, a, n, a, n, 1, c, n);
        contenders.add(new Contender("dgemm", 2.0 * n * n * n, () -> {}, product, () -> {}, true));
    }

    /** Returns a table of the medians of so many rounds. It throws if an answer is wrong, and may be called once. */
    public String measure(int rounds) throws InterruptedException {
        double[][] seconds = new double[contenders.size()][WARM_UP_ROUNDS + rounds];
        for (int round = 0; round < WARM_UP_ROUNDS + rounds; round++) {
            for (int k = 0; k < seconds.length; k++) {
                seconds[k][round] = time(contenders.get(k));
            }
        }
        contenders.forEach(contender -> contender.check.run());
        StringBuilder table = new StringBuilder(String.format(
                Locale.ROOT,
                "order %d on %d threads%n%-22s %9s %8s %9s %12s",
                order,
                threads,
                "",
                "ms",
                "Gflop/s",
                "of dgemm",
                "over dsytrf"));
        double productRate = contenders.get(0).flops / median(seconds[0]);
        for (int k = 0; k < seconds.length; k++) {
            double time = median(seconds[k]);
            double rate = contenders.get(k).flops / time;
            table.append(String.format(
                    Locale.ROOT,
                    "%n%-22s %9.1f %8.1f %8.0f%% %12.2f",
                    contenders.get(k).name,
                    1e3 * time,
                    rate / 1e9,
                    100 * rate / productRate,
                    time / median(seconds[1])));
        }
        return table.toString();
    }

    private double time(Contender contender) throws InterruptedException {
        contender.refill.run();
        blas_set_num_threads(contender.isPlain ? threads : 1);
        long start = System.nanoTime();
        contender.work.run();
        long nanos = System.nanoTime() - start;
        blas_set_num_threads(1);
        if (contender.isPlain) {
            Thread.sleep(SPIN_MILLIS);
        }
        return nanos / 1e9;
    }

    private static double median(double[] rounds) {
        double[] warm = Arrays.stream(rounds).skip(WARM_UP_ROUNDS).sorted().toArray();
        return (warm[(warm.length - 1) / 2] + warm[warm.length / 2]) / 2;
    }
}
