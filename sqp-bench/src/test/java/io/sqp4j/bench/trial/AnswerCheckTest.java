package io.sqp4j.bench.trial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.bench.results.Outcome;
import io.sqp4j.model.Functions;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class AnswerCheckTest {
    /** min x, with 1 ≤ x ≤ 3 as a row: the solution is 1, with multiplier 1. */
    private static final Problem LINE = Problem.builder(1)
            .minimize(x -> x[0])
            .gradient((x, gradient) -> gradient[0] = 1)
            .constraints(new double[] {1}, new double[] {3}, (x, values) -> values[0] = x[0])
            .jacobian((x, values) -> values[0] = 1)
            .build();

    @ParameterizedTest
    @CsvSource({
        "the solution, 1, 1, NaN, true",
        "infeasible, 0.9999, 1, NaN, false",
        "not stationary, 1, 0.999, NaN, false",
        "a multiplier on a slack row, 2, 1, NaN, false",
        "the maximum, 3, 1, NaN, false",
        "no point, NaN, 1, 1, false",
        "no multiplier, 1, NaN, NaN, false",
        "a poor multiplier at the known optimum, 1, 0, 1, true",
        "infeasible at the known value, 0.5, 1, 0.5, false"
    })
    void passesSolutionsAlone(String what, double x, double multiplier, double known, boolean passes) {
        AnswerCheck.Verdict verdict = new AnswerCheck(LINE, known).of(new double[] {x}, new double[] {multiplier});
        assertThat(verdict.passed()).as(what).isEqualTo(passes);
    }

    @ParameterizedTest
    @CsvSource({"2, NaN, true", "2.4, NaN, false", "2.4, 0, false"})
    void anIntegerMustBeWhole(double value, double known, boolean passes) {
        Model model = new Model();
        model.minimize(model.variable("x").bounds(0, 9).integer().minus(2.4).squared());
        AnswerCheck.Verdict verdict =
                new AnswerCheck(model.compile().newProblem(), known).of(new double[] {value}, new double[0]);
        assertThat(verdict.passed()).isEqualTo(passes);
        assertThat(verdict.feasible()).isEqualTo(passes);
    }

    @ParameterizedTest
    @CsvSource({"1.5, true", "1.4, false"})
    void aMinimumMayLieOnAKink(double value, boolean passes) {
        Model model = new Model();
        Variable x = model.variable("x");
        model.minimize(Functions.abs(x.minus(1.5)).plus(x.minus(1.4).squared()));
        AnswerCheck check = new AnswerCheck(model.compile().newProblem(), Double.NaN);
        assertThat(check.of(new double[] {value}, new double[0]).passed()).isEqualTo(passes);
    }

    @ParameterizedTest
    @EnumSource
    void eachSmallProblemHasItsStatedOptimum(SmallProblem small) {
        Problem problem = small.problem();
        Sample sample = new SolveTrial(problem, Options.defaults(), new AnswerCheck(problem, Double.NaN)).once();

        assertThat(sample.outcome()).isEqualTo(Outcome.SOLVED);
        assertThat(sample.answer().objective())
                .isCloseTo(small.optimum, within(1e-6 * Math.max(1, Math.abs(small.optimum))));
    }

    @Test
    void anOptimalStatusIsNotTakenOnTrust() {
        Problem problem = SmallProblem.HS071.problem();
        Options loose = Options.defaults().with(Option.TOLERANCE, 0.5).with(Option.FEASIBILITY_TOLERANCE, 0.5);
        assertThat(new SolveTrial(problem, loose, new AnswerCheck(problem, Double.NaN))
                        .once()
                        .outcome())
                .isEqualTo(Outcome.WRONG);
    }

    @Test
    void oneWrongAnswerAmongRepeatsStands() {
        var outcomes = List.of(Outcome.SOLVED, Outcome.WRONG, Outcome.SOLVED).iterator();
        assertThat(Workbench.repeat(() -> Sample.of(outcomes.next(), "", 1), 60).outcome())
                .isEqualTo(Outcome.WRONG);
    }
}
