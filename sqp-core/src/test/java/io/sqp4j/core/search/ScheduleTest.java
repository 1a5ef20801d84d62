package io.sqp4j.core.search;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.SolveRequest.Effort;
import io.sqp4j.Status;
import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.cases.Rules;
import io.sqp4j.core.certificate.Ending;
import io.sqp4j.core.loop.Opening;
import io.sqp4j.core.run.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ScheduleTest {
    private static final Ending UNDEFINED = new Ending(Status.EVALUATION_ERROR, "");

    private static Schedule scheduleFor(Case problem, BarrierUse barrier) {
        return new Schedule(new AtStart(problem, "").evaluator, barrier);
    }

    /** Returns the attempts after a first one, if that ends in one way and all others stall. */
    private static List<Attempt> after(
            Schedule schedule, Attempt first, Ending ending, long iterations, Effort effort) {
        List<Attempt> made = new ArrayList<>();
        Attempt next = schedule.after(first, 0, ending, iterations, effort, false);
        while (next != null) {
            int repeats = Collections.frequency(made, next);
            made.add(next);
            next = schedule.after(next, repeats, Ending.STALLED, iterations, effort, false);
        }
        return made;
    }

    private static List<Attempt> afterCold(
            Case problem, BarrierUse barrier, Ending ending, long iterations, Effort effort) {
        Schedule schedule = scheduleFor(problem, barrier);
        return after(schedule, schedule.first(), ending, iterations, effort);
    }

    @Test
    void aDeadEndGetsTheWholeTableWithTwoCentralStarts() {
        assertThat(afterCold(Case.hs071(), BarrierUse.IN_RESERVE, Ending.INFEASIBLE, 0, Effort.FULL))
                .containsExactly(
                        Attempt.BARRIER,
                        Attempt.CENTRAL_BARRIER,
                        Attempt.CENTRAL_BARRIER,
                        Attempt.START_AS_ORIGIN,
                        Attempt.FEASIBILITY_FIRST);
    }

    @Test
    void optionsThatRuleOutTheBarrierStepRuleOutItsAttemptsAndTheChangeOver() {
        assertThat(afterCold(Case.hs071(), BarrierUse.NEVER, Ending.STALLED, 0, Effort.FULL))
                .containsExactly(Attempt.START_AS_ORIGIN, Attempt.FEASIBILITY_FIRST);
        assertThat(scheduleFor(Case.hs071(), BarrierUse.NEVER).openingOf(Attempt.ACTIVE_SET))
                .isEqualTo(Opening.ACTIVE_SET);
    }

    @Test
    void aDriftGoesStraightToFeasibility() {
        assertThat(afterCold(Case.hs071(), BarrierUse.IN_RESERVE, Ending.DRIFTED, 0, Effort.NONE))
                .containsExactly(Attempt.FEASIBILITY_FIRST);
    }

    static Stream<Ending> finalEndings() {
        return Stream.of(
                new Ending(Status.OPTIMAL, ""),
                new Ending(Status.TIME_LIMIT, ""),
                new Ending(Status.STALLED, "", true),
                Ending.UNBOUNDED,
                Ending.CUT_OFF_BY_BOUND);
    }

    @ParameterizedTest
    @MethodSource("finalEndings")
    void onlyADeadEndThatBlamesNothingIsFollowed(Ending ending) {
        Schedule schedule = scheduleFor(Case.hs071(), BarrierUse.IN_RESERVE);
        for (Attempt attempt : Attempt.values()) {
            assertThat(schedule.after(attempt, 0, ending, 0, Effort.FULL, false))
                    .isNull();
        }
    }

    @Test
    void infeasibleLinearConstraintsAreFinal() {
        Case linear = Case.from(0).row(1, x -> x[0], 1).withLinearRows();
        assertThat(afterCold(linear, BarrierUse.IN_RESERVE, Ending.INFEASIBLE, 0, Effort.FULL))
                .isEmpty();
    }

    @Test
    void anUndefinedProblemIsFinalUnlessTheStartWasWarm() {
        Schedule schedule = scheduleFor(Case.hs071(), BarrierUse.NEVER);
        assertThat(schedule.after(Attempt.WARM_START, 0, UNDEFINED, 0, Effort.FULL, false))
                .isEqualTo(Attempt.ACTIVE_SET);
        assertThat(schedule.after(Attempt.ACTIVE_SET, 0, UNDEFINED, 0, Effort.FULL, false))
                .isNull();
    }

    @Test
    void effortShortensTheTable() {
        Schedule schedule = scheduleFor(Case.hs071(), BarrierUse.IN_RESERVE);
        assertThat(after(schedule, Attempt.WARM_START, Ending.INFEASIBLE, 0, Effort.NONE))
                .isEmpty();
        assertThat(after(schedule, Attempt.WARM_START, Ending.INFEASIBLE, 0, Effort.LITTLE))
                .containsExactly(Attempt.ACTIVE_SET, Attempt.BARRIER);
        assertThat(afterCold(Case.hs071(), BarrierUse.IN_RESERVE, Ending.STALLED, 0, Effort.NONE))
                .isEmpty();
    }

    @Test
    void theChangeOverNeedsNoEffort() {
        assertThat(afterCold(Case.hs071(), BarrierUse.IN_RESERVE, Ending.TOO_COSTLY, 0, Effort.NONE))
                .containsExactly(Attempt.BARRIER);
    }

    @Test
    void anAttemptThatIsSwitchedOffIsPassedOver() {
        assertThat(Rules.without(
                        () -> afterCold(Case.hs071(), BarrierUse.NEVER, Ending.STALLED, 0, Effort.FULL),
                        Rule.START_AS_ORIGIN))
                .containsExactly(Attempt.FEASIBILITY_FIRST);
    }
}
