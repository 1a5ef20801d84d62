import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.sin;

import io.sqp4j.Loss;
import io.sqp4j.MultiStart;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.model.CompiledModel;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Solution;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.ForkJoinPool;

/**
 * Fits a damped oscillation to noisy samples with a few glitches, knowing that its envelope has fallen to 0.3 by the end.
 * Wrong frequencies are local minima, so the first fit is from many starts. The next recording needs only new data.
 */
public final class CurveFit {
    private static final int SAMPLES = 200;
    private static final double DURATION = 6;
    private static final double NOISE = 0.02;

    private CurveFit() {}

    public static void main(String[] args) {
        Model model = new Model();
        Variable amplitude = model.variable("amplitude").bounds(0.1, 5).start(1);
        Variable decay = model.variable("decay").bounds(0, 2).start(0.1);
        Variable frequency = model.variable("frequency").bounds(0.5, 12).start(1);
        Variable phase = model.variable("phase").bounds(-Math.PI, Math.PI);
        Parameter[] samples = model.parameters("samples", recording(0.3, 7));

        Expression[] residuals = new Expression[SAMPLES];
        for (int k = 0; k < SAMPLES; k++) {
            Expression envelope = amplitude.times(exp(decay.times(-time(k))));
            residuals[k] =
                    envelope.times(sin(frequency.times(time(k)).plus(phase))).minus(samples[k]);
        }
        model.minimizeSquares(residuals, Loss.huber(2 * NOISE));
        Expression lastEnvelope = amplitude.times(exp(decay.times(-DURATION)));
        model.subjectTo("dies down", lastEnvelope.atMost(0.3));
        CompiledModel compiled = model.compile();
        Solver solver = Solver.create();

        Result best = solver.multiStart(compiled::newProblem, MultiStart.of(50, 1), ForkJoinPool.commonPool())
                .get(0);
        ModelProblem problem = compiled.newProblem();
        Solution first = problem.solution(best);
        System.out.printf(Locale.ROOT, "%s, with the envelope %.3f%n", first.status(), first.value(lastEnvelope));
        System.out.println(first.covariance());

        try (PreparedProblem prepared = solver.prepare(problem)) {
            problem.setParameters(samples, recording(0.4, 7.1));
            Solution next = problem.solution(prepared.solveFrom(best.point()));
            System.out.printf(
                    Locale.ROOT,
                    "%s, the next recording rings at %.4f +/- %.4f%n",
                    next.status(),
                    next.value(frequency),
                    next.standardError(frequency));
        }
    }

    private static double time(int sample) {
        return DURATION * sample / (SAMPLES - 1);
    }

    /** Made-up samples, of which one in 25 is a glitch. */
    private static double[] recording(double decay, double frequency) {
        Random random = new Random(1);
        double[] samples = new double[SAMPLES];
        Arrays.setAll(
                samples,
                k -> 2 * Math.exp(-decay * time(k)) * Math.sin(frequency * time(k) + 0.5)
                        + NOISE * random.nextGaussian()
                        + (k % 25 == 7 ? 3 : 0));
        return samples;
    }
}
