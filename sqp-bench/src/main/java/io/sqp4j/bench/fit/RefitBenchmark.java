package io.sqp4j.bench.fit;

import static io.sqp4j.bench.fit.Spectrum.VARIABLES;

import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Solver;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.function.BinaryOperator;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresBuilder;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LevenbergMarquardtOptimizer;
import org.hipparchus.optim.nonlinear.vector.leastsquares.MultivariateJacobianFunction;
import org.hipparchus.util.Pair;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Fits one recording of a {@link Spectrum} after another. Before it is timed, each fitter must match the hand-written one. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up method.
public class RefitBenchmark {
    /** Who fits. */
    public enum Fitter {
        HAND_WRITTEN,
        EXPRESSIONS_ONE_THREAD,
        EXPRESSIONS_TWO_THREADS,
        CALLBACKS,
        HIPPARCHUS
    }

    private static final int RECORDINGS = 8;

    /** The relative difference that two fits may have in a variable. */
    private static final double AGREEMENT = 1e-6;

    /** The number of samples. */
    @Param("100000")
    public int points;

    /** Whether a fit starts from the last one, or from a guess that is 8% off. */
    @Param("true")
    public boolean fromLast;

    /** Who fits. */
    @Param
    public Fitter fitter;

    /** From the samples and a start to the fit. A prepared problem knows both starts itself. */
    private BinaryOperator<double[]> method;

    private double[][] recordings;
    private double[] last;
    private int turn;

    /** Makes the data, and checks two fits. */
    @Setup
    public void open() {
        Spectrum spectrum = new Spectrum(points);
        recordings = new double[RECORDINGS][];
        Arrays.setAll(recordings, spectrum::recording);
        HandWrittenFit reference = new HandWrittenFit(spectrum.times);
        method = switch (fitter) {
            case HAND_WRITTEN -> reference::fit;
            case EXPRESSIONS_ONE_THREAD -> expressions(spectrum.times, 1);
            case EXPRESSIONS_TWO_THREADS -> expressions(spectrum.times, 2);
            case CALLBACKS -> callbacks(spectrum.times);
            case HIPPARCHUS -> (samples, start) -> hipparchus(spectrum.times, samples, start);
        };
        last = Spectrum.guess();
        for (int check = 0; check < 2; check++) {
            double[] right = reference.fit(recordings[turn], last);
            double[] found = refit();
            for (int j = 0; j < VARIABLES; j++) {
                // A width is squared, so its sign is arbitrary.
                if (!(Math.abs(Math.abs(found[j] / right[j]) - 1) <= AGREEMENT)) {
                    throw new IllegalStateException(fitter + " gives b[" + j + "] = " + found[j] + ", not " + right[j]);
                }
            }
        }
    }

    /** The timed work: from new samples to their fit. */
    @Benchmark
    public double[] refit() {
        last = method.apply(recordings[turn], fromLast ? last : Spectrum.guess());
        turn = (turn + 1) % RECORDINGS;
        return last;
    }

    private BinaryOperator<double[]> expressions(double[] times, int threads) {
        ExpressionFit fit = new ExpressionFit(times, threads);
        return (samples, start) -> ExpressionFit.solution(fit.fit(samples, fromLast));
    }

    private BinaryOperator<double[]> callbacks(double[] times) {
        double[] data = new double[times.length];
        double[] slopes = new double[VARIABLES];
        Problem problem = Problem.builder(VARIABLES)
                .start(Spectrum.guess())
                .residuals(
                        data.length,
                        (b, r) -> Arrays.setAll(r, i -> Spectrum.valueAndSlopes(b, times[i], slopes) - data[i]))
                .residualJacobian((b, jacobian) -> {
                    for (int i = 0; i < times.length; i++) {
                        Spectrum.valueAndSlopes(b, times[i], slopes);
                        System.arraycopy(slopes, 0, jacobian, i * VARIABLES, VARIABLES);
                    }
                })
                .build();
        PreparedProblem prepared = Solver.create().prepare(problem);
        return (samples, start) -> {
            System.arraycopy(samples, 0, data, 0, data.length);
            return ExpressionFit.solution(fromLast ? prepared.resolve() : prepared.solve());
        };
    }

    private static double[] hipparchus(double[] times, double[] samples, double[] start) {
        MultivariateJacobianFunction curve = point -> {
            double[] b = point.toArray();
            double[][] jacobian = new double[times.length][VARIABLES];
            double[] values = new double[times.length];
            Arrays.setAll(values, i -> Spectrum.valueAndSlopes(b, times[i], jacobian[i]));
            return new Pair<>(new ArrayRealVector(values, false), new Array2DRowRealMatrix(jacobian, false));
        };
        return new LevenbergMarquardtOptimizer()
                .optimize(new LeastSquaresBuilder()
                        .model(curve)
                        .target(samples)
                        .start(start)
                        .maxIterations(Integer.MAX_VALUE)
                        .maxEvaluations(Integer.MAX_VALUE)
                        .build())
                .getPoint()
                .toArray();
    }
}
