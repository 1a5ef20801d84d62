package io.sqp4j.bench.fit;

import static io.sqp4j.model.Functions.exp;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import java.util.Arrays;

/** The {@link Spectrum} as a user of sqp-model writes it, with the samples as parameters. */
final class ExpressionFit implements AutoCloseable {
    private static final String SAMPLES = "samples";

    /** Users keep their variables, and with them the model, so its memory counts. */
    private final Model model = new Model();

    private final ModelProblem problem;
    private final PreparedProblem prepared;

    ExpressionFit(double[] times, int threads) {
        write(times);
        problem = model.compile().newProblem();
        prepared =
                Solver.create(Options.defaults().with(Option.THREADS, threads)).prepare(problem);
    }

    private void write(double[] times) {
        Variable[] b = model.variables("b", Spectrum.VARIABLES);
        double[] guess = Spectrum.guess();
        Arrays.setAll(b, j -> b[j].start(guess[j]));
        Parameter[] samples = model.parameters(SAMPLES, new double[times.length]);
        Expression[] residuals = new Expression[times.length];
        Arrays.setAll(
                residuals,
                i -> b[0].times(exp(b[1].times(-times[i])))
                        .plus(peak(b[2], b[3], b[4], times[i]))
                        .plus(peak(b[5], b[6], b[7], times[i]))
                        .minus(samples[i]));
        model.minimizeSquares(residuals);
    }

    static double[] solution(Result result) {
        if (result.status() != Status.OPTIMAL) {
            throw new IllegalStateException("a fit ended " + result);
        }
        return result.point();
    }

    /** Fits new samples, from the last fit or from the guess. */
    Result fit(double[] samples, boolean fromLast) {
        problem.setParameters(SAMPLES, samples);
        return fromLast ? prepared.resolve() : prepared.solve();
    }

    @Override
    public void close() {
        prepared.close();
    }

    private static Expression peak(Expression height, Expression centre, Expression width, double time) {
        return height.times(exp(centre.minus(time).dividedBy(width).squared().negated()));
    }
}
