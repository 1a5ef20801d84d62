package io.sqp4j.core.method.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DampedStepTest {
    /** Computes the step for a quadratic, with unit scales. */
    private static DampedStep stepOf(Case quadratic, double radius) {
        AtStart solve = new AtStart(quadratic, "");
        DampedStep step = new DampedStep(solve.evaluator.bounds, new double[] {1, 1});
        step.load(solve.model.hessianOfLagrangian().lower);
        assertThat(step.compute(solve.iterate.current(), radius)).isTrue();
        return step;
    }

    /** The minimum is (3, 4). */
    private static Case bowl() {
        return Case.from(0, 0)
                .minimize(x -> x[0].plus(-3)
                        .squared()
                        .plus(x[1].minus(x[0]).plus(-1).squared().times(10)));
    }

    @Test
    void aStepThatFitsIsUndamped() {
        DampedStep step = stepOf(bowl(), 10);
        assertThat(step.isDamped()).isFalse();
        assertThat(step.direction).containsExactly(new double[] {3, 4}, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-6, 0.1, 3})
    void anyOtherIsDampedToTheRadius(double radius) {
        DampedStep step = stepOf(bowl(), radius);
        assertThat(step.isDamped()).isTrue();
        assertThat(Math.hypot(step.direction[0], step.direction[1])).isBetween(0.9 * radius, 1.1 * radius);
    }

    @Test
    void aVariableStopsOnItsBoundAndTheOthersGoOn() {
        assertThat(stepOf(bowl().bound(0, -1, 1), 10).direction).containsExactly(new double[] {1, 2}, within(1e-9));
    }

    @Test
    void anIndefiniteMatrixStillGivesADescent() {
        Case saddle = Case.from(1, 1).minimize(x -> x[0].squared().minus(x[1].squared()));
        assertThat(stepOf(saddle, 1).predictedDecrease(new double[] {2, -2})).isPositive();
    }
}
