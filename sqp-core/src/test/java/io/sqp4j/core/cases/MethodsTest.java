package io.sqp4j.core.cases;

import static io.sqp4j.core.cases.Case.OPEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.InvalidOptionException;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class MethodsTest {
    static Stream<String> combinations() {
        List<String> all = new ArrayList<>();
        for (String curvature : List.of(
                "hessian=exact convexify=none",
                "hessian=exact convexify=inertia",
                "hessian=exact convexify=gershgorin",
                "hessian=exact convexify=eigenvalue",
                "hessian=differences",
                "hessian=bfgs",
                "hessian=bfgs-skip",
                "hessian=lbfgs")) {
            all.add(curvature + " step=composite");
            all.add(curvature + " step=barrier");
            for (String step : List.of("inequality", "equality")) {
                all.add(curvature + " step=" + step + " globalization=trust-region");
                all.add(curvature + " step=" + step + " globalization=line-search");
            }
        }
        return all.stream();
    }

    @ParameterizedTest
    @MethodSource("combinations")
    void everyCombinationSolvesAndSolvesAgainAlike(String options) {
        try (PreparedProblem prepared = Solver.create(Case.options(options)).prepare(Case.hs071())) {
            Result result = prepared.solve();
            assertThat(result.status()).isEqualTo(Status.OPTIMAL);
            assertThat(result.objective()).isCloseTo(17.0140173, within(1e-5));
            assertThat(result.options().with(Case.options(options))).isEqualTo(result.options());
            assertThat(result.options().asMap()).doesNotContainValue("auto");
            assertThat(prepared.solve().point()).containsExactly(result.point());
            assertThat(prepared.resolve().iterations()).isLessThanOrEqualTo(1);
        }
    }

    @ParameterizedTest
    @MethodSource("combinations")
    void everyCombinationTellsMaximaAndInfeasibilityFromSolutions(String options) {
        Result fromMaximum = Case.from(Math.PI / 2).minimize(x -> x[0].sin()).solve(options);
        assertThat(fromMaximum.objective()).isCloseTo(-1, within(1e-9));
        Case infeasible = Case.from(1, 1)
                .minimize(x -> x[0])
                .row(-OPEN, Case::squaredNorm, 1)
                .row(3, x -> x[1], OPEN);
        assertThat(infeasible.solve(options).status()).isEqualTo(Status.INFEASIBLE);
    }

    @Test
    void newtonLagrangeConvergesQuadratically() {
        // The minimum of x + y on this circle is at (-1, -1).
        Case problem = Case.from(-1.5, -0.6).minimize(x -> x[0].plus(x[1])).row(2, Case::squaredNorm, 2);
        List<Double> errors = new ArrayList<>();
        Result result = Solver.create(Case.options("globalization=none tolerance=1e-13 feasibility-tolerance=1e-13"))
                .solve(problem, iteration -> {
                    assertThat(iteration.accepted()).isTrue();
                    assertThat(iteration.trustRadius()).isInfinite();
                    return errors.add(
                            Math.hypot(iteration.point()[0] + 1, iteration.point()[1] + 1));
                });
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(errors).hasSizeBetween(5, 8);
        for (int k = 1; k < errors.size(); k++) {
            assertThat(errors.get(k)).as("%s", errors).isLessThan(3 * errors.get(k - 1) * errors.get(k - 1) + 1e-15);
        }
    }

    @Test
    void fullStepsAreTakenEvenUphill() {
        // Newton's method on √(1 + x²) maps x to -x³.
        Case problem = Case.from(1.5).minimize(x -> x[0].squared().plus(1).sqrt());
        List<Double> path = new ArrayList<>();
        Result result = Solver.create(Case.options("globalization=none")).solve(problem, at -> path.add(at.point()[0]));
        assertThat(path.get(1)).isCloseTo(-3.375, within(1e-9));
        assertThat(result.status()).isNotEqualTo(Status.OPTIMAL);
        assertThat(problem.solve("globalization=line-search").point()[0]).isCloseTo(0, within(1e-5));
    }

    @ParameterizedTest
    @CsvSource({
        "hessian=bfgs convexify=gershgorin, convexify=gershgorin makes no sense with hessian=bfgs",
        "hessian=lbfgs convexify=inertia, positive definite",
        "step=composite globalization=line-search, trust region",
        "step=composite globalization=none, globalization=none",
        "equality-gamma=0, above 0"
    })
    void senselessOptionsAreRefusedAtOnce(String options, String reason) {
        assertThatThrownBy(() -> Solver.create(Case.options(options)))
                .isInstanceOf(InvalidOptionException.class)
                .hasMessageContaining(reason);
    }

    @ParameterizedTest
    @CsvSource({
        "hessian=exact, supplies no Hessian",
        "hessian=bfgs, use hessian=lbfgs",
        "convexify=eigenvalue, use convexify=inertia",
        "lbfgs-memory=2000000000, would not fit"
    })
    void unsuitedOptionsAreRefusedWithTheProblem(String options, String reason) {
        Solver solver = Solver.create(Case.options(options));
        Problem large = Problem.builder(50_000).minimize(x -> x[0]).build();
        assertThatThrownBy(() -> solver.prepare(large))
                .isInstanceOf(InvalidOptionException.class)
                .hasMessageContaining(reason);
    }

    @Test
    void autoShiftsOnlyWhereThereIsNoTrustRegion() {
        assertThat(Case.hs071().solve("").options().asMap())
                .containsEntry("hessian", "exact")
                .containsEntry("convexify", "none")
                .containsEntry("step", "inequality")
                .containsEntry("globalization", "trust-region");
        assertThat(Case.hs071().solve("globalization=line-search").options().asMap())
                .containsEntry("convexify", "inertia");
        assertThat(Case.hs071()
                        .supplying()
                        .solve("globalization=line-search")
                        .options()
                        .asMap())
                .containsEntry("hessian", "bfgs")
                .containsEntry("convexify", "none");
        assertThat(Case.hs071().supplying().solve("convexify=inertia").options().asMap())
                .containsEntry("hessian", "differences");
    }
}
