package io.sqp4j.bench.problems;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Model;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class CardinalityTest {
    @Test
    void theLimitOnNamesBindsAndIsMet() {
        Model model = Cardinality.model(30, 8, 1);

        Result relaxed = model.solve(Solver.create(Options.defaults().with(Option.RELAX_INTEGERS, true)))
                .result();
        Result best = model.solve().result();

        assertThat(Arrays.stream(relaxed.point()).filter(weight -> weight > 1e-6))
                .hasSizeGreaterThan(8);
        assertThat(best.status()).isEqualTo(Status.OPTIMAL);
        assertThat(Arrays.stream(best.point()).filter(weight -> weight != 0))
                .hasSizeLessThanOrEqualTo(8)
                .allMatch(weight -> weight >= 0.5 / 8);
    }
}
