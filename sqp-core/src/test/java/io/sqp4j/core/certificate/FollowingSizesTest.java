package io.sqp4j.core.certificate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.problem.Point;
import java.util.BitSet;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FollowingSizesTest {
    @ParameterizedTest
    @CsvSource({"0, 0, 1e9", "0, 1e-4, 100", "5, 0, 1"})
    void aFollowerGrowsAsFarAsABindingRowNeedsAndItsCurvatureAllows(double slack, double curvature, double expected) {
        Case problem = Case.from(0, 0).minimize(x -> x[0]).row(-Case.OPEN, x -> x[0].plus(x[1].times(1e-9)), slack);
        AtStart solve = new AtStart(problem, "");
        Point point = solve.iterate.current();
        SparseRows hessian = SparseRows.diagonal(2);
        hessian.values[1] = curvature;
        double[] sizes = {1, 1};

        new FollowingSizes(sizes, point, solve.evaluator.bounds).raise(new BitSet(), point.constraints, hessian, 2);

        assertThat(sizes[0]).isEqualTo(1);
        assertThat(sizes[1]).isCloseTo(expected, withinPercentage(1e-6));
    }
}
