package io.sqp4j.core.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BackOffTest {
    @Test
    void triesGrowRarerUntilAReset() {
        BackOff backOff = new BackOff(3, 2, 1);
        List<Integer> tries = new ArrayList<>();
        for (int count = 0; count < 40; count++) {
            if (backOff.isDue(count)) {
                tries.add(count);
                backOff.postpone(count);
            }
        }
        assertThat(tries).containsExactly(3, 7, 15, 31);
        backOff.reset();
        assertThat(backOff.isDue(2)).isFalse();
        assertThat(backOff.isDue(3)).isTrue();
    }
}
