package io.sqp4j.core.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.Status;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.driver.AtStart;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.recovery.RestartPolicy.Cause;
import io.sqp4j.core.termination.Ending;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RestartPolicyTest {
    private static RestartPolicy policyFor(Case problem) {
        RestartPolicy policy = new RestartPolicy(new AtStart(problem, "").evaluator, ChangeOver.Mode.NEVER);
        policy.beginPath();
        return policy;
    }

    private final RestartPolicy policy = policyFor(Case.hs071());

    private boolean restarts(Cause cause, double objective, double infeasibility) {
        Point point = new Point(new Structure(Case.hs071()));
        point.objective = objective;
        point.infeasibility = infeasibility;
        boolean allowed = policy.allows(cause, point, 0);
        if (allowed) {
            policy.record(cause, point, 0);
        }
        return allowed;
    }

    private void exhaust() {
        for (int k = 0; k < RestartPolicy.MOST_RESTARTS; k++) {
            assertThat(restarts(k % 2 == 0 ? Cause.STALL : Cause.BLOCKED_BY_FILTER, 1, 1))
                    .isTrue();
        }
    }

    @ParameterizedTest
    @EnumSource(
            names = {"SHARPER_DIFFERENCES", "NEW_SCALE", "RELAXED_FEASIBILITY"},
            mode = EnumSource.Mode.EXCLUDE)
    void everyCauseThatCanRecurCountsAgainstOneCap(Cause cause) {
        exhaust();
        assertThat(restarts(cause, 0.9999, 0.9)).isFalse();
        policy.beginPath();
        assertThat(restarts(cause, 1, 1)).isTrue();
    }

    @Test
    void aClearlyBetterPointRestartsFreely() {
        exhaust();
        assertThat(restarts(Cause.STALL, 0.5, 7)).isTrue();
        assertThat(restarts(Cause.STALL, 7, 0.1)).isTrue();
    }

    @Test
    void aCycleCannotStayClearlyBetter() {
        exhaust();
        assertThat(restarts(Cause.BLOCKED_BY_FILTER, 2, 0)).isTrue();
        assertThat(restarts(Cause.STALL, 0, 2)).isTrue();
        assertThat(restarts(Cause.BLOCKED_BY_FILTER, 2, 0)).isFalse();
        assertThat(restarts(Cause.STALL, 0, 2)).isFalse();
    }

    @Test
    void aOneWayChangeIsAlwaysAllowed() {
        exhaust();
        assertThat(restarts(Cause.SHARPER_DIFFERENCES, 1, 1)).isTrue();
        assertThat(restarts(Cause.RELAXED_FEASIBILITY, 1, 1)).isTrue();
    }

    @Test
    void pathsFollowOneAnotherOnlyAfterADeadEnd() {
        assertThat(policy.after(Path.WARM, new Ending(Status.EVALUATION_ERROR, ""), 0))
                .isEqualTo(Path.COLD);
        assertThat(policy.after(Path.COLD, new Ending(Status.STALLED, ""), 0)).isEqualTo(Path.CAUTIOUS);
        assertThat(policy.after(Path.COLD, new Ending(Status.INFEASIBLE, ""), 0))
                .isEqualTo(Path.CAUTIOUS);
        assertThat(policy.after(Path.CAUTIOUS, new Ending(Status.STALLED, ""), 0))
                .isEqualTo(Path.DISTANT);
        assertThat(policy.after(Path.CAUTIOUS, Ending.STALLED, 5000)).isNull();
        assertThat(policy.after(Path.DISTANT, Ending.STALLED, 0)).isEqualTo(Path.OTHER_UNITS);
        assertThat(policy.after(Path.OTHER_UNITS, Ending.STALLED, 0)).isNull();
        assertThat(policy.after(Path.COLD, new Ending(Status.STALLED, "", true), 0))
                .isNull();
        assertThat(policy.after(Path.WARM, new Ending(Status.TIME_LIMIT, ""), 0))
                .isNull();
        assertThat(policy.after(Path.COLD, new Ending(Status.OPTIMAL, ""), 0)).isNull();
    }

    @Test
    void infeasibleLinearConstraintsAreFinal() {
        Case linear = Case.from(0).row(1, x -> x[0], 1).withLinearRows();
        assertThat(policyFor(linear).after(Path.COLD, new Ending(Status.INFEASIBLE, ""), 0))
                .isNull();
    }

    @Test
    void aBoxGetsThreeScatteredPathsAndAnOpenProblemNone() {
        var boxed = new RestartPolicy(new AtStart(Case.hs071(), "").evaluator, ChangeOver.Mode.BY_WORK);
        Path path = Path.OTHER_UNITS;
        for (int finished = 0; finished < 3; finished++) {
            path = boxed.after(path, Ending.INFEASIBLE, 0);
            assertThat(path).isEqualTo(Path.SCATTERED);
            assertThat(boxed.scatteredPaths()).isEqualTo(finished);
        }
        assertThat(boxed.after(path, Ending.INFEASIBLE, 0)).isNull();

        var open = new RestartPolicy(new AtStart(Case.maratos(1), "").evaluator, ChangeOver.Mode.BY_WORK);
        assertThat(open.after(Path.OTHER_UNITS, Ending.INFEASIBLE, 0)).isNull();
    }
}
