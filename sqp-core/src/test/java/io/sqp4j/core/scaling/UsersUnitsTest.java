package io.sqp4j.core.scaling;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import org.junit.jupiter.api.Test;

class UsersUnitsTest {
    private static boolean areConceivableWithTinyEstimates(double bound) {
        AtStart solve = new AtStart(Case.from(0, 0).minimize(Case::squaredNorm).bound(0, 0, bound), "");
        var units = new UsersUnits(solve.evaluator.scaling, new DeclaredSizes(solve.evaluator.structure));
        units.suit(solve.iterate.current(), null, new double[] {1e-9, 1e-9});
        return units.areConceivable(solve.iterate.current(), solve.evaluator.bounds);
    }

    @Test
    void ordinaryBoundsVouchForTheUnitsAgainstTheEstimates() {
        assertThat(areConceivableWithTinyEstimates(10)).isTrue();
        assertThat(areConceivableWithTinyEstimates(1e-8)).isFalse();
        assertThat(areConceivableWithTinyEstimates(Case.OPEN)).isFalse();
    }
}
