package io.sqp4j.core.run;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StreakTest {
    @Test
    void onlyStepsInARowThatAreNotExcusedCount() {
        Streak streak = new Streak(2);
        assertThat(streak.note(true)).isFalse();
        assertThat(streak.note(false)).isFalse();
        streak.excuseLast();
        assertThat(streak.note(true)).isFalse();
        assertThat(streak.note(true)).isTrue();
        streak.excuseLast();
        assertThat(streak.isTooLong()).isFalse();
    }
}
