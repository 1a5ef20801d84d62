package io.sqp4j.core.method;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FilterTest {
    private final Filter filter = new Filter();

    @Test
    void aPointMustImproveOnEveryEntryInOneMeasure() {
        filter.clear(100);
        filter.add(1, 5);
        filter.add(3, 2);

        assertThat(filter.accepts(0.5, 9)).isTrue();
        assertThat(filter.accepts(2, 4)).isTrue();
        assertThat(filter.accepts(50, 1)).isTrue();
        assertThat(filter.accepts(1, 5)).isFalse();
        assertThat(filter.accepts(4, 3)).isFalse();
        assertThat(filter.accepts(101, -1e9)).isFalse();
    }

    @Test
    void aFullFilterStillRefusesAllThatItHasSeen() {
        filter.clear(1e9);
        for (int k = 1; k <= 200; k++) {
            filter.add(1000 - k, k);
        }
        for (int k = 1; k <= 200; k++) {
            assertThat(filter.accepts(1000.5 - k, k)).isFalse();
        }
        assertThat(filter.accepts(1, 1e6)).isTrue();
    }
}
