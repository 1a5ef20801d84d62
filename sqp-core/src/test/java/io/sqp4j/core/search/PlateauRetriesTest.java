package io.sqp4j.core.search;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.Problem;
import io.sqp4j.SolveRequest.Effort;
import io.sqp4j.Status;
import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.certificate.Ending;
import io.sqp4j.core.certificate.Snapshot;
import io.sqp4j.core.fit.Fit;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The choice of further starts, with made-up ends in place of a loop. */
class PlateauRetriesTest {
    private static final Ending OPTIMAL = new Ending(Status.OPTIMAL, "");

    /** exp(-kt) against its values at k = 1. From k = 40 up the model is flat. */
    private final Problem decay = Problem.builder(1)
            .start(3)
            .residuals(4, (x, r) -> Arrays.setAll(r, t -> Math.exp(-x[0] * (t + 1)) - Math.exp(-t - 1)))
            .build();

    private final AtStart solve = new AtStart(decay, "");
    private final PlateauRetries retries = new PlateauRetries(
            solve.evaluator, solve.parts.loop, Fit.of(decay, null, 0, solve.statistics, solve.budget));

    private Ending review(Ending ending, double rate) {
        Snapshot end = new Snapshot(solve.evaluator);
        end.takeValues(solve.tryAt(rate));
        return retries.review(ending, end);
    }

    private void begin(Effort effort) {
        retries.begin(effort);
        retries.noteStart(new double[] {3});
    }

    @Test
    void aMinimumStands() {
        begin(Effort.FULL);
        assertThat(review(OPTIMAL, 1)).isEqualTo(OPTIMAL);
    }

    @Test
    void aPlateauIsLeftForAnotherStartAndAMinimumReplacesIt() {
        begin(Effort.FULL);
        assertThat(review(OPTIMAL, 400)).isNull();
        assertThat(retries.nextStart[0]).isLessThan(40);
        assertThat(review(OPTIMAL, 1)).isEqualTo(OPTIMAL);
        assertThat(retries.end().x).containsExactly(1);
    }

    @ParameterizedTest
    @CsvSource({"NONE, 0", "LITTLE, 1", "FULL, 6"})
    void whateverTheEffortAPlateauIsNoSolution(Effort effort, int expectedRetries) {
        begin(effort);
        for (int k = 0; k < expectedRetries; k++) {
            assertThat(review(OPTIMAL, 400)).isNull();
        }
        Ending ending = review(OPTIMAL, 400);
        assertThat(ending.status()).isEqualTo(Status.STALLED);
        assertThat(ending.reason()).contains("plateau", "x[0]");
    }

    @Test
    void aLimitInARetryReportsThePlateauToo() {
        begin(Effort.FULL);
        review(OPTIMAL, 400);
        Ending ending = review(Ending.ITERATION_LIMIT, -1);
        assertThat(ending.status()).isEqualTo(Status.ITERATION_LIMIT);
        assertThat(ending.reason()).contains("plateau");
        assertThat(retries.end().x).containsExactly(400);
    }

    @Test
    void aSuspicionThatTheProbesDoNotBearOutGoesOnFromWhereItStopped() {
        begin(Effort.NONE);
        assertThat(review(Ending.RUNNING_AWAY, 1.5)).isNull();
        assertThat(retries.nextStart).containsExactly(1.5);
    }
}
