import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.dot;
import static io.sqp4j.model.Functions.quadraticForm;
import static io.sqp4j.model.Functions.sqrt;
import static io.sqp4j.model.Functions.sum;

import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.Sensitivity;
import io.sqp4j.Solver;
import io.sqp4j.model.CompiledModel;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Solution;
import io.sqp4j.model.Variable;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ForkJoinPool;

/**
 * Rebalances a portfolio for the highest expected return after trading costs, under a limit on volatility. It asks how the
 * answer follows that limit, solves again for a new forecast, and sweeps the limit to trace the efficient frontier. The
 * market is made up. With the argument "lots", which needs sqp-discrete, it also holds few names, in round lots.
 */
public final class Portfolio {
    private static final String[] ASSETS = {"bonds", "credit", "property", "shares", "ventures"};
    private static final double[] HELD = {0.2, 0.2, 0.2, 0.2, 0.2};
    private static final double[] FORECAST = {0.02, 0.04, 0.06, 0.08, 0.12};
    private static final double[] GLOOMY_FORECAST = {0.03, 0.04, 0.03, 0.02, 0.02};
    private static final double[][] COVARIANCE = {
        {0.0010, 0.0005, 0.0010, 0.0015, 0.0022},
        {0.0005, 0.0050, 0.0050, 0.0075, 0.0110},
        {0.0010, 0.0050, 0.0181, 0.0150, 0.0220},
        {0.0015, 0.0075, 0.0150, 0.0289, 0.0330},
        {0.0022, 0.0110, 0.0220, 0.0330, 0.1109}
    };
    private static final double LARGEST_HOLDING = 0.4;
    private static final double COST_OF_TRADING = 0.004;

    private static final double LOT = 0.05;
    private static final double SMALLEST_HOLDING = 0.15;
    private static final int MOST_NAMES = 3;

    private Portfolio() {}

    public static void main(String[] args) {
        Model model = new Model();
        Parameter limit = model.parameter("limit", 0.10);
        Parameter[] returns = model.parameters("returns", FORECAST);
        Variable[] weights = new Variable[ASSETS.length];
        for (int i = 0; i < weights.length; i++) {
            weights[i] = model.variable(ASSETS[i]).bounds(0, LARGEST_HOLDING).start(HELD[i]);
        }
        Expression volatility = sqrt(quadraticForm(COVARIANCE, weights));
        Expression turnover = sum(weights.length, i -> abs(weights[i].minus(HELD[i])));
        model.maximize(dot(returns, weights).minus(turnover.times(COST_OF_TRADING)));
        model.subjectTo("invested", sum(weights).equalTo(1));
        model.subjectTo("volatility", volatility.atMost(limit));
        CompiledModel compiled = model.compile();
        Solver solver = Solver.create();

        ModelProblem problem = compiled.newProblem();
        try (PreparedProblem prepared = solver.prepare(problem)) {
            Solution best = problem.solution(prepared.solve());
            Sensitivity byLimit = prepared.sensitivity(limit.index());
            print("return %.5f at volatility %.5f", best.objective(), best.value(volatility));
            print("return per unit of limit %.4f. %s", byLimit.objective(), byLimit.message());
            double[] rates = byLimit.point();
            for (Variable weight : weights) {
                print("  %-8s %.6f, per unit of limit %7.3f", weight, best.value(weight), rates[weight.index()]);
            }

            problem.setParameters(returns, GLOOMY_FORECAST);
            Solution gloomy = problem.solution(prepared.resolve());
            print("in gloom: %.5f, with turnover %.4f", gloomy.objective(), gloomy.value(turnover));
        }

        List<Double> limits = List.of(0.02, 0.06, 0.099, 0.101, 0.14);
        List<Result> frontier = solver.sweep(
                compiled::newProblem,
                limits,
                (own, value) -> own.setParameter(limit, value),
                ForkJoinPool.commonPool());
        for (int k = 0; k < limits.size(); k++) {
            Result result = frontier.get(k);
            if (result.status().isSolved()) {
                print("limit %.3f: return %.7f", limits.get(k), result.objective());
            } else {
                print("limit %.3f: %s", limits.get(k), result.message());
            }
        }

        if (List.of(args).contains("lots")) {
            inRoundLots(model, weights);
        }
    }

    private static void inRoundLots(Model model, Variable[] weights) {
        for (Variable weight : weights) {
            weight.multipleOf(LOT).minimumSize(SMALLEST_HOLDING);
        }
        model.atMostNonzero(MOST_NAMES, weights);
        Solution best = model.solve();
        print("in round lots: %.5f. %s", best.objective(), best.result().message());
        for (Variable weight : weights) {
            if (best.value(weight) != 0) {
                print("  %-8s %.0f lots", weight, best.value(weight) / LOT);
            }
        }
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation would need a library that the example does not.
    private static void print(String format, Object... values) {
        System.out.println(String.format(Locale.ROOT, format, values));
    }
}
