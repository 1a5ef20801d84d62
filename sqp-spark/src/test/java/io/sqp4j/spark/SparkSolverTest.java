package io.sqp4j.spark;

import static io.sqp4j.model.Functions.cos;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.spark.LocalSpark.SESSION;
import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sqp4j.MultiStart;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.model.CompiledModel;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

class SparkSolverTest {
    private static final int CASES = 60;
    private static final AtomicInteger SABOTAGED = new AtomicInteger();

    private final SparkSolver solver = SparkSolver.create();
    private final List<String> direct = texts(Allocation.inProcess(CASES, Runnable::run));

    @Test
    void aSweepEqualsDirectSolvesHoweverItIsPartitioned() {
        assertThat(direct).allMatch(text -> text.startsWith("OPTIMAL"));
        for (int partitions : new int[] {1, 7}) {
            assertThat(sweptById(Allocation.cases(CASES, partitions))).isEqualTo(direct);
        }
        assertThat(sweptById(Allocation.cases(CASES, 2).orderBy("budget"))).isEqualTo(direct);
    }

    @Test
    void aRetriedTaskGivesTheSameRows() {
        // An interruption cancels the solve that follows it, which must fail the task and not become a row.
        Dataset<Row> cases = Allocation.cases(CASES, 2).filter((FilterFunction<Row>) row -> {
            if (row.getLong(0) == 10 && TaskContext.get().attemptNumber() == 0) {
                SABOTAGED.incrementAndGet();
                Thread.currentThread().interrupt();
            }
            return true;
        });
        assertThat(sweptById(cases)).isEqualTo(direct);
        assertThat(SABOTAGED).hasValue(1);
    }

    @Test
    void badRowsGetAStatusAndKeepTheirColumns() {
        Dataset<Row> cases = SESSION.sql("""
                select name, Budget, 1.0 as `risk.limit[0]`, map('k', array(date '2024-02-29')) as extra from values
                ('null', null), ('nan', double('NaN')), ('huge', double('inf')), ('debt', -1d), ('fine', 1d)
                as cases(name, Budget)""");
        Dataset<Row> swept = solver.sweep(Allocation.MODEL, cases.coalesce(1));
        assertThat(swept.columns()).endsWith("extra", "status", "message", "objective", "iterations", "solution");
        List<Row> rows = swept.collectAsList();
        assertThat(rows)
                .extracting(row -> row.getString(4))
                .containsExactly("ERROR", "ERROR", "ERROR", "INFEASIBLE", "OPTIMAL");
        assertThat(rows.get(0).getString(5)).contains("budget is null");
        assertThat(rows.get(1).getString(5)).contains("budget is NaN");
        assertThat(rows.get(1).isNullAt(6) && rows.get(1).isNullAt(8)).isTrue();
        assertThat(rows.get(3).getString(5)).contains("funds");
        assertThat(text(rows.get(4))).isEqualTo(direct.get(0));
        assertThat(rows.get(0).get(3)).isEqualTo(cases.first().get(3));
    }

    @Test
    void badColumnsAreRefusedBeforeAnyAction() {
        Dataset<Row> cases = Allocation.cases(1, 1);
        assertRefused(cases.drop("budget"), "no column for parameter 'budget'");
        assertRefused(cases.withColumn("budget", lit("1")), "has type string");
        assertRefused(cases.selectExpr("*", "2 as BUDGET"), "more than one column");
        assertRefused(cases.withColumn("Status", lit(1)), "column named 'status'");
    }

    @Test
    void optionsReachTheExecutors() {
        Dataset<Row> cases = Allocation.cases(1, 1);
        SparkSolver limited = SparkSolver.create(Options.defaults().with(Option.MAX_ITERATIONS, 0));
        assertThat(text(limited.sweep(Allocation.MODEL, cases).first())).startsWith("ITERATION_LIMIT");
        SparkSolver absent = SparkSolver.create(Options.defaults().with(Option.BACKEND, "absent"));
        assertThatThrownBy(absent.sweep(Allocation.MODEL, cases)::first).hasMessageContaining("absent");
        assertThat(Workspace.onExecutor(Options.defaults()).get(Option.THREADS)).isOne();
        assertThat(Workspace.onExecutor(Options.defaults().with(Option.THREADS, 3))
                        .get(Option.THREADS))
                .isEqualTo(3);
    }

    @Test
    void aMultiStartEqualsTheOneInProcess() {
        Model model = new Model();
        Variable x = model.variable("x").bounds(-2, 3.4).start(3);
        model.maximize(cos(x.times(2 * Math.PI)).minus(log(x.plus(0.9)).squared()));
        assertThat(multiStart(model, MultiStart.of(100, 3).keeping(3))).hasSize(3);
        assertThat(multiStart(model, MultiStart.of(100, 4))).hasSize(1);
        x.bounds(-9, -5);
        assertThat(multiStart(model, MultiStart.of(3, 4).keeping(2)))
                .singleElement()
                .asString()
                .startsWith("EVALUATION_ERROR");
    }

    @Test
    void aMultiStartRefusesTheSettingsThatItCannotHonour() {
        MultiStart plain = MultiStart.of(10, 1);
        Map.of(
                        "withThreads",
                        plain.withThreads(2),
                        "withTimeLimit",
                        plain.withTimeLimit(9),
                        "withEvaluationLimit",
                        plain.withEvaluationLimit(99),
                        "withHitLimit",
                        plain.withHitLimit(3))
                .forEach((name, settings) -> assertThatIllegalArgumentException()
                        .isThrownBy(() -> solver.multiStart(SESSION, Allocation.MODEL, settings))
                        .withMessageContaining("cannot honour MultiStart." + name));
    }

    private List<String> multiStart(Model model, MultiStart settings) {
        CompiledModel compiled = model.compile();
        Dataset<Row> best = solver.multiStart(SESSION, compiled, settings);
        assertThat(best.schema()).isEqualTo(ResultColumns.SCHEMA);
        List<String> found =
                best.collectAsList().stream().map(SparkSolverTest::text).toList();
        assertThat(found).isEqualTo(texts(Solver.create().multiStart(compiled::newProblem, settings, Runnable::run)));
        return found;
    }

    private void assertRefused(Dataset<Row> cases, String reason) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> solver.sweep(Allocation.MODEL, cases))
                .withMessageContaining(reason);
    }

    private List<String> sweptById(Dataset<Row> cases) {
        return solver.sweep(Allocation.MODEL, cases).collectAsList().stream()
                .sorted(Comparator.comparingLong(row -> row.getLong(0)))
                .map(SparkSolverTest::text)
                .toList();
    }

    private static String text(Row row) {
        int solution = row.fieldIndex("solution");
        String end = row.isNullAt(solution) ? "" : row.getAs("objective") + " at " + row.getList(solution);
        return row.getAs("status") + " " + row.getAs("iterations") + " " + row.getAs("message") + end;
    }

    private static List<String> texts(List<Result> results) {
        return results.stream()
                .map(result -> result.status() + " " + result.iterations() + " " + result.message()
                        + (Double.isNaN(result.objective())
                                ? ""
                                : result.objective() + " at " + Arrays.toString(result.point())))
                .toList();
    }
}
