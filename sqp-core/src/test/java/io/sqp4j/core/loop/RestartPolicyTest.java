package io.sqp4j.core.loop;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.run.Rule;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RestartPolicyTest {
    private final RestartPolicy policy = new RestartPolicy(new AtStart(Case.hs071(), "").evaluator);

    RestartPolicyTest() {
        policy.begin();
    }

    private boolean restarts(Rule cause, double objective, double infeasibility) {
        Point point = new Point(new Structure(Case.hs071()));
        point.objective = objective;
        point.infeasibility = infeasibility;
        return policy.grants(cause, point, 0);
    }

    private void exhaust() {
        for (int k = 0; k < RestartPolicy.MOST_RESTARTS; k++) {
            assertThat(restarts(k % 2 == 0 ? Rule.STALL : Rule.BLOCKED_BY_FILTER, 1, 1))
                    .isTrue();
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"LOWER_POINT_NEARBY", "BLOCKED_BY_FILTER", "WATCHDOG", "STALL"})
    void everyCauseThatCanRecurCountsAgainstOneCap(Rule cause) {
        exhaust();
        assertThat(restarts(cause, 0.9999, 0.9)).isFalse();
        policy.begin();
        assertThat(restarts(cause, 1, 1)).isTrue();
    }

    @Test
    void aClearlyBetterPointRestartsFreely() {
        exhaust();
        assertThat(restarts(Rule.STALL, 0.5, 7)).isTrue();
        assertThat(restarts(Rule.STALL, 7, 0.1)).isTrue();
    }

    @Test
    void aCycleCannotStayClearlyBetter() {
        exhaust();
        assertThat(restarts(Rule.BLOCKED_BY_FILTER, 2, 0)).isTrue();
        assertThat(restarts(Rule.STALL, 0, 2)).isTrue();
        assertThat(restarts(Rule.BLOCKED_BY_FILTER, 2, 0)).isFalse();
        assertThat(restarts(Rule.STALL, 0, 2)).isFalse();
    }

    @Test
    void aOneWayChangeIsAlwaysAllowed() {
        exhaust();
        assertThat(restarts(Rule.SHARPER_DIFFERENCES, 1, 1)).isTrue();
        assertThat(restarts(Rule.RELAXED_FEASIBILITY, 1, 1)).isTrue();
    }
}
