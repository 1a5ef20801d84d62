package io.sqp4j.core.service;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.log;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.InvalidOptionException;
import io.sqp4j.Option;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Result.Count;
import io.sqp4j.SolveRequest;
import io.sqp4j.SolveRequest.Effort;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.cases.Rules;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Variable;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SolveRequestTest {
    private final Solver solver = Solver.create();

    /** A convex function over a disc. It is infeasible if x must exceed 1. */
    private static ModelProblem convex(boolean maximizes) {
        Model model = new Model();
        Variable x = model.variable("x").bounds(-3, 3).start(2);
        Variable y = model.variable("y").bounds(-3, 3).start(2);
        Expression cost = x.minus(2).squared().plus(exp(y));
        if (maximizes) {
            model.maximize(cost.times(-1));
        } else {
            model.minimize(cost);
        }
        model.subjectTo("disc", x.squared().plus(y.squared()).atMost(1));
        return model.compile().newProblem();
    }

    @Test
    void theShortFormsAreRequests() {
        Problem problem = Case.hs071();
        double[] point = {2, 2, 2, 2};
        try (PreparedProblem prepared = solver.prepare(problem)) {
            Result cold = prepared.solve();
            assertThat(Results.bits(solver.run(problem, SolveRequest.cold()))).isEqualTo(Results.bits(cold));
            assertThat(Results.bits(prepared.run(SolveRequest.cold(point))))
                    .isEqualTo(Results.bits(prepared.solveFrom(point)));
            assertThat(Results.bits(prepared.run(SolveRequest.warm(cold.warmStart()))))
                    .isEqualTo(Results.bits(prepared.resolveFrom(cold.warmStart())));
            assertThat(Rules.attempts(prepared.run(SolveRequest.warm()))).containsExactly("warm-start");
        }
    }

    @Test
    void aLimitHoldsForItsCallAloneAndMayExceedTheSolvers() {
        try (PreparedProblem prepared =
                Solver.create(Case.options("max-iterations=2")).prepare(Case.hs071())) {
            Result one = prepared.run(SolveRequest.cold().withLimit(Option.MAX_ITERATIONS, 1));
            assertThat(one.iterations()).isEqualTo(1);
            assertThat(one.options().get(Option.MAX_ITERATIONS)).isEqualTo(1);
            assertThat(prepared.solve().iterations()).isEqualTo(2);
            SolveRequest ample = SolveRequest.cold().withLimit(Option.MAX_ITERATIONS, 50);
            assertThat(prepared.run(ample).status()).isEqualTo(Status.OPTIMAL);
            assertThat(prepared.run(ample.withLimit(Option.TIME_LIMIT, 1e-9)).status())
                    .isEqualTo(Status.TIME_LIMIT);
            Result few = prepared.run(ample.withLimit(Option.MAX_EVALUATIONS, 3));
            assertThat(few.status()).isEqualTo(Status.EVALUATION_LIMIT);
            assertThat(few.count(Count.OBJECTIVE_EVALUATIONS)).isEqualTo(3);
            assertThat(Rules.names(prepared.run(SolveRequest.warm().withLimit(Option.MAX_ITERATIONS, 50))
                            .trace()))
                    .startsWith("warm-start", "resumed");
        }
    }

    @Test
    void aRequestsTimeLimitCoversThePreparingOfOneSolve() {
        Result result =
                solver.run(new Chain(2500).newCase(1), SolveRequest.cold().withLimit(Option.TIME_LIMIT, 1e-9));
        assertThat(result.status()).isEqualTo(Status.TIME_LIMIT);
        assertThat(result.message()).contains("being prepared");
    }

    @Test
    void badRequestsNameTheirFault() {
        assertThatThrownBy(() -> SolveRequest.cold().withLimit(Option.TOLERANCE, 1e-3))
                .isInstanceOf(InvalidOptionException.class)
                .hasMessageContaining("tolerance is set on the solver");
        assertThatThrownBy(() -> SolveRequest.cold().withLimit(Option.MAX_ITERATIONS, -1))
                .hasMessageContaining("max-iterations");
        assertThatThrownBy(() -> SolveRequest.cold().withCutoff(Double.NaN)).hasMessageContaining("cutoff is NaN");
    }

    @Test
    void aRequestKeepsItsOwnCopyOfThePoint() {
        double[] point = {1, 2};
        SolveRequest request = SolveRequest.cold(point);
        point[0] = 9;
        request.point().orElseThrow()[1] = 9;
        assertThat(request.withLabel("copy").point().orElseThrow()).containsExactly(1, 2);
    }

    @Test
    void effortDecidesWhatAnInfeasibleNodeCosts() {
        ModelProblem problem = convex(false);
        try (PreparedProblem prepared = solver.prepare(problem)) {
            SolveRequest node = SolveRequest.warm(prepared.solve().warmStart());
            problem.setVariableBounds("x", 2, 3);
            Result none = prepared.run(node.withEffort(Effort.NONE));
            Result little = prepared.run(node);
            Result full = prepared.resolveFrom(node.warmStart().orElseThrow());
            assertThat(List.of(none, little, full)).extracting(Result::status).containsOnly(Status.INFEASIBLE);
            assertThat(Rules.attempts(none)).containsExactly("warm-start");
            assertThat(Rules.attempts(little)).containsExactly("warm-start", "active-set", "barrier");
            assertThat(Rules.attempts(full)).endsWith("feasibility-first");
            assertThat(5 * none.iterations()).isLessThan(full.iterations());
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCutoffEndsASolveThatCannotBeatItAndNoOther(boolean maximizes) {
        double sign = maximizes ? -1 : 1;
        try (PreparedProblem prepared = solver.prepare(convex(maximizes))) {
            Result plain = prepared.solve();
            Result beaten = prepared.run(SolveRequest.cold().withCutoff(plain.objective() + sign * 1e-5));
            assertThat(Results.bits(beaten)).isEqualTo(Results.bits(plain));
            assertThat(prepared.run(SolveRequest.cold().withCutoff(sign * Double.POSITIVE_INFINITY))
                            .status())
                    .isEqualTo(Status.OPTIMAL);
            assertThat(prepared.run(SolveRequest.cold().withCutoff(plain.objective()))
                            .status())
                    .isEqualTo(Status.CUT_OFF);

            Result early = prepared.run(SolveRequest.cold().withCutoff(plain.objective() - sign));
            assertThat(early.status()).isEqualTo(Status.CUT_OFF);
            assertThat(early.iterations()).isLessThan(plain.iterations());
            assertThatThrownBy(() -> prepared.sensitivity(0)).hasMessageContaining("CUT_OFF");
            Result rest = prepared.resolve();
            assertThat(rest.objective()).isEqualTo(plain.objective());
            assertThat(early.iterations() + rest.iterations()).isEqualTo(plain.iterations());
        }
    }

    @Test
    void aWarmStartOfASmoothFormFallsBackOnTheProblemsStart() {
        Model model = new Model();
        Variable x = model.variable("x").start(2);
        Variable y = model.variable("y");
        model.minimize(x.minus(log(x)).plus(abs(y.minus(3))));
        WarmStart undefined = WarmStart.of(new double[] {-50, 0}, new double[0], new double[2]);
        Result result = solver.run(model.compile().newProblem(), SolveRequest.warm(undefined));
        assertThat(Rules.attempts(result)).containsExactly("warm-start", "active-set");
        assertThat(result.point()).containsExactly(new double[] {1, 3}, within(1e-6));
    }
}
