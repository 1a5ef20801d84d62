package io.sqp4j.core.scaling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.ProblemBuilder;
import io.sqp4j.Result;
import io.sqp4j.Sensitivity;
import io.sqp4j.Solver;
import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WorkingScaleTest {
    /** Returns the variables' units that a problem's start leads to. */
    private static double[] unitsAtStart(Problem problem) {
        AtStart solve = new AtStart(problem, "");
        ScaleEstimator estimator = new ScaleEstimator(solve.evaluator, solve.model);
        estimator.declared();
        return estimator.atStart(solve.iterate.current(), true, false).variables;
    }

    @Test
    void ordinaryUnitsStay() {
        assertThat(unitsAtStart(Case.hs071())).containsOnly(1);
    }

    @Test
    void rowsHandSizesOnToVariablesThatStartAtZero() {
        Case chain = Case.from(1e6, 0, 0)
                .row(0, x -> x[0].minus(x[1].times(1e12)), 0)
                .row(0, x -> x[1].times(1e15).minus(x[2]), 0);
        double[] sizes = {1e6, 1e-6, 1e9};
        double[] units = unitsAtStart(chain);

        for (int j = 0; j < sizes.length; j++) {
            assertThat(units[j] / sizes[j]).isBetween(0.1, 10.0);
        }
    }

    @Test
    void aStartThatIsRoundOffIsNoSize() {
        Case problem = Case.from(1e6, 1e-17)
                .minimize(x ->
                        x[0].times(1e-6).squared().plus(x[1].times(1e6).plus(-1).squared()));

        assertThat(unitsAtStart(problem)[1]).isBetween(1e-7, 1e-5);
    }

    @Test
    void aDeclaredSizeSetsTheLengthOfTheFirstDifference() {
        List<Double> seen = new ArrayList<>();
        Problem problem = Problem.builder(1)
                .minimize(x -> {
                    seen.add(x[0]);
                    return Math.pow(Math.exp(-x[0] * 1e15) - 0.5, 2);
                })
                .typicalVariableSizes(1e-15)
                .build();
        Result result = Solver.create().solve(problem);

        assertThat(seen.get(1)).isBetween(1e-24, 1e-22);
        assertThat(result.point()[0]).isCloseTo(1e-15 * Math.log(2), withinPercentage(1e-3));
    }

    @Test
    void aDeclaredRowSizeSetsItsTolerance() {
        ProblemBuilder doubleRoot = Problem.builder(1)
                .start(1)
                .constraints(new double[1], new double[1], (x, c) -> c[0] = x[0] * x[0])
                .jacobian((x, values) -> values[0] = 2 * x[0]);
        double plain = Solver.create().solve(doubleRoot.build()).constraintValues()[0];
        double declared = Solver.create()
                .solve(doubleRoot.typicalConstraintSizes(1e-12).build())
                .constraintValues()[0];

        assertThat(plain).isGreaterThan(1e-16);
        assertThat(declared).isLessThan(1e-18);
    }

    @ParameterizedTest
    @ValueSource(doubles = {-1, Double.NaN, Double.POSITIVE_INFINITY})
    void aSizeThatIsNoneIsRefused(double size) {
        Problem problem = new Problem() {
            @Override
            public int variableCount() {
                return 2;
            }

            @Override
            public Set<Derivative> derivatives() {
                return Set.of();
            }

            @Override
            public double objective(double[] x) {
                return x[0] * x[0];
            }

            @Override
            public void typicalVariableSizes(double[] sizes) {
                sizes[1] = size;
            }
        };

        assertThatThrownBy(() -> Solver.create().solve(problem))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContainingAll("x[1]", String.valueOf(size));
    }

    @Test
    void resultsListenersWarmStartsAndSensitivitiesAreInTheUsersUnits() {
        // With u = x / 1e8 and v = 1e8 y: minimise 1e-9 (u² + v²) subject to u + v = 2 p, so u = v = p.
        Model model = new Model();
        Variable x = model.variable("x").start(3e8);
        Variable y = model.variable("y").start(1e-8);
        io.sqp4j.model.Parameter p = model.parameter("p", 1);
        model.minimize(x.times(1e-8).squared().plus(y.times(1e8).squared()).times(1e-9));
        model.subjectTo(
                x.times(1e-8).plus(y.times(1e8)).minus(p.times(2)).times(1e6).equalTo(0));
        ModelProblem problem = model.compile().newProblem();
        try (PreparedProblem prepared = Solver.create().prepare(problem)) {
            List<double[]> seen = new ArrayList<>();
            Result result = prepared.solve(iteration ->
                    seen.add(new double[] {iteration.point()[0], iteration.objective(), iteration.infeasibility()}));
            Sensitivity rates = prepared.sensitivity(0);

            assertClose(seen.get(0), 3e8, 1e-8, 2e6);
            assertClose(result.point(), 1e8, 1e-8);
            assertClose(result.multipliers(), 2e-15);
            assertClose(rates.point(), 1e8, 1e-8);
            assertClose(rates.multipliers(), 2e-15);
            assertClose(new double[] {result.objective(), rates.objective()}, 2e-9, 4e-9);
            assertThat(prepared.resolve().iterations()).isZero();
            problem.setParameter(p, 2);
            assertClose(prepared.resolve().point(), 2e8, 2e-8);
        }
    }

    private static void assertClose(double[] actual, double... expected) {
        for (int k = 0; k < expected.length; k++) {
            assertThat(actual[k]).isCloseTo(expected[k], withinPercentage(1e-5));
        }
    }
}
