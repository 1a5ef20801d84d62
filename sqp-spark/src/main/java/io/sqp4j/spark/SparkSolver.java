package io.sqp4j.spark;

import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.inline;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.udf;

import io.sqp4j.MultiStart;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Solver;
import io.sqp4j.model.CompiledModel;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Solves one model many times on Spark's executors. Immutable.
 *
 * <p>Each result has the columns {@code status} (the name of a {@link io.sqp4j.Status}), {@code message}, {@code
 * objective}, {@code iterations} and {@code solution} (an array, by the variables' indices). The objective and the
 * solution are null where no point was evaluated. Every solve is cold, so results depend neither on partitioning nor on
 * retries.
 */
public final class SparkSolver {
    private final Options options;

    private SparkSolver(Options options) {
        this.options = options;
    }

    /** Returns a solver with no option set in code. */
    public static SparkSolver create() {
        return create(Options.defaults());
    }

    /**
     * Returns a solver with the given options. Those that are not set come from each executor's own configuration, and
     * {@code threads} is otherwise 1.
     *
     * @throws io.sqp4j.InvalidOptionException if the options make no sense together
     */
    public static SparkSolver create(Options options) {
        ReleaseCheck.require();
        // The driver need not have the executors' back end.
        Solver.create(options.with(Option.BACKEND, "java"));
        return new SparkSolver(options);
    }

    /**
     * Returns, lazily, the cases unchanged, with the result columns added. Each of the model's parameters is read from the numeric
     * column of its name. A row in which one is null or not finite gets the status {@code ERROR}, and the job goes on.
     *
     * @throws IllegalArgumentException if a parameter's column is missing, ambiguous or not numeric, or the cases have a
     *     column named like a result's
     */
    public Dataset<Row> sweep(CompiledModel model, Dataset<?> cases) {
        Dataset<Row> rows = cases.toDF();
        boolean caseSensitive = Boolean.parseBoolean(rows.sparkSession().conf().get("spark.sql.caseSensitive"));
        InputColumns input = new InputColumns(rows.schema(), caseSensitive);
        input.requireAbsent(ResultColumns.SCHEMA.fieldNames());
        // Only the parameters become Java objects: the way there and back would change strings, dates and types.
        Column result = udf(new SweepFunction(model, options), ResultColumns.SCHEMA)
                .withName("sqp4j_solve")
                .asNonNullable()
                .apply(struct(input.ofParameters(model)));
        // A generator runs once a row. From a projection, the optimiser would copy the solve into each filter.
        return rows.select(col("*"), inline(array(result)));
    }

    /**
     * Runs a multi-start now, and returns the results that {@link Solver#multiStart} would, best first. The starts are
     * spread over Spark's default parallelism.
     *
     * @throws IllegalArgumentException if the settings have a number of threads, or a limit on time, evaluations or hits
     */
    public Dataset<Row> multiStart(SparkSession spark, CompiledModel model, MultiStart settings) {
        requireNoLimits(settings);
        MultiStartTask task = new MultiStartTask(model, options, settings.seed(), settings.spread());
        Dataset<Row> ends = spark.range(settings.starts()).mapPartitions(task, Encoders.row(MultiStartTask.SCHEMA));
        return spark.createDataFrame(BestEnds.of(ends, settings.kept(), model.newProblem()), MultiStartTask.SCHEMA)
                .drop(MultiStartTask.RANK.fieldNames());
    }

    /** Tasks run in any order and may be run again, so none can know what the starts before its own have found or spent. */
    private static void requireNoLimits(MultiStart settings) {
        MultiStart plain = MultiStart.of(settings.starts(), settings.seed());
        refuseIf(settings.threads() != plain.threads(), "withThreads", "set spark.sql.leafNodeDefaultParallelism");
        refuseIf(
                settings.timeLimit() != plain.timeLimit(),
                "withTimeLimit",
                "limit each solve by the option time-limit");
        refuseIf(
                settings.evaluationLimit() != plain.evaluationLimit(),
                "withEvaluationLimit",
                "limit each solve by the option max-evaluations");
        refuseIf(settings.hitLimit() != plain.hitLimit(), "withHitLimit", "ask for fewer starts");
    }

    private static void refuseIf(boolean isSet, String setting, String remedy) {
        if (isSet) {
            throw new IllegalArgumentException(
                    "a multi-start on Spark runs every start, as Spark schedules them, so it cannot honour MultiStart."
                            + setting + "; leave that out, and " + remedy);
        }
    }
}
