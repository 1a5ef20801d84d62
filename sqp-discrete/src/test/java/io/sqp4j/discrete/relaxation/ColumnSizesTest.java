package io.sqp4j.discrete.relaxation;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.form.Linear;
import org.junit.jupiter.api.Test;

class ColumnSizesTest {
    /** In such a unit the slack's bound would overflow, and the search would start a solve at infinity. */
    @Test
    void aSlackTakesNoUnitFromTheRoundOffOfAFixedColumn() {
        Formulation form = new Formulation(1e-7);
        int fixed = form.addColumn(new Interval(0, 1e-318), false);
        int slack = form.addColumn(new Interval(5e5, Double.POSITIVE_INFINITY), false);
        form.addRow(Linear.column(fixed).plus(10, Linear.column(slack)), 5e6, Double.POSITIVE_INFINITY);

        assertThat(ColumnSizes.of(form)[slack]).isGreaterThanOrEqualTo(1);
    }
}
