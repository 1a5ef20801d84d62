package io.sqp4j.discrete;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.TreeSearch;
import io.sqp4j.model.ModelProblem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks small random models against a list of all their points. More seeds: -Denumeration.factor=20. */
class EnumerationTest {
    private static final int FACTOR = Integer.getInteger("enumeration.factor", 1);
    private static final Options EXACT = Options.defaults().with(Option.RELATIVE_GAP, 1e-6);
    private static final Solver RELAXED = Solver.create(Options.defaults().with(Option.RELAX_INTEGERS, true));

    @ParameterizedTest
    @CsvSource({
        // models, discrete and continuous variables, convex, as callbacks
        "1200, 4, 0, true, false",
        "600, 4, 0, false, false",
        "200, 2, 2, true, false",
        "150, 3, 0, true, true"
    })
    void theSearchFindsWhatEnumerationDoes(
            int count, int discrete, int continuous, boolean isConvex, boolean asCallbacks) {
        Solver solver = Solver.create(EXACT.with(Option.ASSUME_CONVEX, asCallbacks));
        int infeasible = 0;
        int proved = 0;
        List<String> faults = new ArrayList<>();
        for (int seed = 0; seed < count * FACTOR; seed++) {
            RandomModel random = new RandomModel(seed, discrete, continuous, isConvex);
            ModelProblem problem = random.model.compile().newProblem();
            Result result = solver.solve(asCallbacks ? Problems.wrapped(problem) : problem);
            double sign = problem.sense() == Problem.Sense.MAXIMIZE ? -1 : 1;
            double best = best(random, random.model.compile().newProblem(), sign, new double[discrete + continuous], 0);
            String fault = faultOf(random, result, sign, best, asCallbacks);
            if (fault != null) {
                faults.add("seed " + seed + ": " + fault + "; the best is " + sign * best + ", but " + result);
            }
            infeasible += best == Double.POSITIVE_INFINITY ? 1 : 0;
            proved += result.treeSearch().orElseThrow().isProved() ? 1 : 0;
        }
        assertThat(faults).isEmpty();
        assertThat(infeasible).isBetween(count * FACTOR / 20, count * FACTOR / 2);
        // A wrapper hides kinks, on which nodes may fail. That must cost the proof and nothing else.
        assertThat(proved).isGreaterThanOrEqualTo(!isConvex ? 0 : count * FACTOR * (asCallbacks ? 90 : 99) / 100);
    }

    private static String faultOf(RandomModel random, Result result, double sign, double best, boolean asCallbacks) {
        TreeSearch search = result.treeSearch().orElseThrow();
        double slack = 1e-5 * Math.max(1, Math.abs(best));
        if (best == Double.POSITIVE_INFINITY) {
            return result.status() == Status.INFEASIBLE ? null : "no point is feasible";
        }
        double[] x = result.point();
        if (!result.status().isSolved() || Math.abs(sign * result.objective() - best) > slack) {
            return "the optimum was missed";
        }
        if (!random.allows(x)
                || IntStream.range(0, x.length).anyMatch(j -> random.lots[j] > 0 && x[j] % random.lots[j] != 0)) {
            return "a decision is broken at " + Arrays.toString(x);
        }
        if ((search.isConvex() || !asCallbacks) && sign * search.bound() > best + slack) {
            return "the bound is wrong";
        }
        return search.isProved() == (result.status() == Status.OPTIMAL) && (search.isConvex() || !search.isProved())
                ? null
                : "the claim is wrong";
    }

    /** Tries every value of the discrete variables from one on, and solves for the continuous ones. */
    private static double best(RandomModel random, ModelProblem problem, double sign, double[] x, int next) {
        if (next == x.length || random.lots[next] == 0) {
            return !random.allows(x)
                    ? Double.POSITIVE_INFINITY
                    : next == x.length ? valueAt(problem, sign, x) : solved(problem, sign, x, next);
        }
        double[] lower = new double[x.length];
        double[] upper = new double[x.length];
        problem.variableBounds(lower, upper);
        double best = Double.POSITIVE_INFINITY;
        for (x[next] = lower[next]; x[next] <= upper[next]; x[next] += random.lots[next]) {
            best = Math.min(best, best(random, problem, sign, x, next + 1));
        }
        return best;
    }

    private static double solved(ModelProblem problem, double sign, double[] x, int fixed) {
        double[] lower = new double[x.length];
        double[] upper = new double[x.length];
        problem.variableBounds(lower, upper);
        for (int j = 0; j < fixed; j++) {
            problem.setVariableBounds(j, x[j], x[j]);
        }
        Result result = RELAXED.solve(problem);
        for (int j = 0; j < fixed; j++) {
            problem.setVariableBounds(j, lower[j], upper[j]);
        }
        return result.violations().isEmpty() ? sign * result.objective() : Double.POSITIVE_INFINITY;
    }

    private static double valueAt(ModelProblem problem, double sign, double[] x) {
        double[] values = new double[problem.constraintCount()];
        double[] lower = values.clone();
        double[] upper = values.clone();
        problem.constraints(x, values);
        problem.constraintBounds(lower, upper);
        return IntStream.range(0, values.length)
                        .allMatch(i -> values[i] >= lower[i] - 1e-9 && values[i] <= upper[i] + 1e-9)
                ? sign * problem.objective(x)
                : Double.POSITIVE_INFINITY;
    }
}
