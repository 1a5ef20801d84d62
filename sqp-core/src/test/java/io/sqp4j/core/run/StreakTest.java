package io.sqp4j.core.run;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StreakTest {
    @Test
    void onlyStepsInARowCount() {
        Streak streak = new Streak(2);
        assertThat(streak.note(true)).isFalse();
        assertThat(streak.note(false)).isFalse();
        assertThat(streak.note(true)).isFalse();
        assertThat(streak.note(true)).isTrue();
    }
}
