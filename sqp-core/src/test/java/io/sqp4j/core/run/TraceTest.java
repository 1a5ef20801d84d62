package io.sqp4j.core.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Result;
import io.sqp4j.Result.Count;
import io.sqp4j.Result.TraceEntry;
import io.sqp4j.Solver;
import io.sqp4j.WarmStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.cases.Rules;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TraceTest {
    private static Result maratos() {
        return Solver.create()
                .solveFrom(
                        Case.maratos(1),
                        WarmStart.of(new double[] {Math.cos(0.1), Math.sin(0.1)}, new double[] {1.5}, new double[2]));
    }

    @Test
    void anEntryStandsForAllUsesOfItsRuleInOneAttempt() {
        Statistics statistics = new Statistics();
        for (Rule rule : List.of(Rule.ACTIVE_SET, Rule.STALL, Rule.POLISHING, Rule.STALL, Rule.BARRIER, Rule.STALL)) {
            statistics.trace.note(rule);
            statistics.add(Count.ITERATIONS);
        }
        List<TraceEntry> entries = statistics.trace.entries();
        statistics.start(0);
        statistics.trace.note(Rule.STALL);
        assertThat(entries)
                .hasToString("[active-set at 0, stall at 1 (2 times), polishing at 2, barrier at 4, stall at 5]");
        assertThat(entries)
                .extracting(TraceEntry::kind)
                .startsWith(TraceEntry.Kind.ATTEMPT, TraceEntry.Kind.RESTART, TraceEntry.Kind.RULE);
    }

    @Test
    void aRuleThatIsSwitchedOffHasNoEffectAndNoEntry() {
        Result with = maratos();
        Result without = Rules.without(TraceTest::maratos, Rule.SECOND_ORDER_CORRECTION);
        assertThat(Rules.names(with.trace())).contains("second-order-correction");
        assertThat(Rules.names(without.trace())).doesNotContain("second-order-correction");
        assertThat(without.iterations()).isGreaterThan(with.iterations());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "step=barrier"})
    void theBareMethodStillSolvesARegularProblem(String options) {
        Rule[] optional = Arrays.stream(Rule.values()).filter(Rule::isOptional).toArray(Rule[]::new);
        Result result = Rules.without(() -> Case.hs071().solve(options), optional);
        assertThat(result.objective()).isCloseTo(17.0140173, within(1e-6));
        assertThat(result.trace())
                .extracting(TraceEntry::kind)
                .doesNotContain(TraceEntry.Kind.RULE, TraceEntry.Kind.RESTART);
    }

    @Test
    void whatTheMethodNeedsCannotBeSwitchedOff() {
        assertThatThrownBy(() -> Rules.without(TraceTest::maratos, Rule.CROSSOVER))
                .hasMessageContaining("crossover, which is no rule");
    }

    @ParameterizedTest
    @EnumSource
    void theManualExplainsEveryName(Rule rule) throws IOException {
        String manual = Files.readString(Path.of("..", "docs", "algorithm.md"));
        assertThat(manual.contains("`" + rule.label() + "`")).as(rule.label()).isTrue();
    }
}
