package io.sqp4j.core.explain;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Conflict;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Functions;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

/** What a plain solve says of an infeasible model. */
class InfeasibleVerdictTest {
    private final Solver solver = Solver.create();

    @Test
    void convexRowsAreProvedInfeasibleInOneAttemptAndTheNextRequestIsSolved() {
        ModelProblem problem = Rebalancing.of(250, 0.05);
        problem.setConstraintBounds("tracking", Double.NEGATIVE_INFINITY, 0.005);
        try (PreparedProblem prepared = solver.prepare(problem)) {
            Result result = prepared.solve();

            assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
            assertThat(result.message())
                    .contains("no point meets them", "turnover; tracking")
                    .doesNotContain("factor", "budget");
            assertThat(result.trace()).extracting(Result.TraceEntry::name).doesNotContain("central-barrier");
            assertThat(result.objective()).isEqualTo(problem.objective(result.point()));
            problem.setConstraintBounds("turnover", 0, 2);
            assertThat(prepared.resolve().status()).isEqualTo(Status.OPTIMAL);
        }
    }

    @Test
    void aRowThatOnlyDefinesAVariableIsNotBlamed() {
        Model m = new Model();
        Variable x = m.variable("x");
        Variable exposure = m.variable("exposure");
        m.subjectTo("defined", exposure.equalTo(x));
        m.subjectTo("floor", x.times(50).atLeast(100));
        m.subjectTo("cap", exposure.times(50).atMost(50));

        Result result = m.solve().result();

        assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
        assertThat(result.message()).contains("floor; cap").doesNotContain("defined");
    }

    @Test
    void theRoundOffOfALargeBudgetIsNotBlamed() {
        int n = 220;
        double wealth = 1e10;
        Model m = new Model();
        Variable[] w = m.variables("w", n);
        Expression[] active = new Expression[n];
        Arrays.setAll(active, i -> w[i].bounds(0, wealth).minus(wealth / n));
        m.subjectTo("budget", sum(w).equalTo(wealth));
        m.subjectTo(
                "turnover",
                sum(n, i -> abs(w[i].minus(i < n / 2 ? 2 * wealth / n : 0))).atMost(0.05 * wealth));
        m.subjectTo("tracking", norm(active).atMost(0.02 * wealth));

        Result result = m.solve().result();

        assertThat(result.message()).contains("no point meets them");
        assertThat(result.violations())
                .extracting(Result.Violation::name)
                .isNotEmpty()
                .doesNotContain("budget");
    }

    @Test
    void doesNotProveAChainOfGrowthInfeasible() {
        Model chain = new Model();
        Variable[] stock = chain.variables("stock", 300);
        stock[0].lowerBound(1e-5);
        for (int year = 1; year < stock.length; year++) {
            chain.subjectTo(stock[year].atLeast(stock[year - 1].times(1.09)));
        }
        chain.minimize(sum(stock));

        assertThat(chain.solve().result().status()).isEqualTo(Status.OPTIMAL);
    }

    @Test
    void provesNoConflictInAChainOfGrowth() {
        Model chain = new Model();
        Variable[] stock = chain.variables("stock", 40);
        stock[0].lowerBound(1);
        for (int year = 1; year < stock.length; year++) {
            chain.subjectTo(stock[year].atLeast(stock[year - 1].times(2)));
        }

        assertThat(Conflict.find(Solver.create(), chain.compile().newProblem()).verdict())
                .isNotEqualTo(Conflict.Verdict.PROVED);
    }

    /** The first row and the third hold together only to the last digit of x. */
    @Test
    void roundOffProvesNoConflict() {
        Model far = new Model();
        Expression y = far.variable("y").minus(1.1);
        Expression x = far.variable("x").dividedBy(1e11).minus(1.3);
        Expression w = far.variable("w").dividedBy(1e8).minus(0.2);
        far.minimize(y.squared().plus(1));
        far.subjectTo(x.times(0.2).minus(x.times(1.4)).times(1e11).equalTo(0));
        far.subjectTo(x.times(-0.4).minus(w.times(1.2)).times(1e8).atMost(0));
        far.subjectTo(x.times(-1.8).atMost(0));
        far.subjectTo(Functions.abs(x.plus(x.times(-0.4)))
                .minus(y.times(1.6))
                .times(1e11)
                .atMost(0));

        assertThat(Conflict.find(Solver.create(), far.compile().newProblem()).verdict())
                .isEqualTo(Conflict.Verdict.FEASIBLE);
    }
}
