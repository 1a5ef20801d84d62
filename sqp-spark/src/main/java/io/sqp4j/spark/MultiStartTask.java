package io.sqp4j.spark;

import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.core.search.StartMaker;
import io.sqp4j.core.service.batch.Candidate;
import io.sqp4j.model.CompiledModel;
import java.util.Iterator;
import java.util.function.IntFunction;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** Solves from each numbered start of a partition. Its rows begin with the columns that {@link Candidate}s rank by. */
@SuppressWarnings("EnumOrdinal") // Spark sorts by the tier's ordinal, which is never stored.
final class MultiStartTask implements MapPartitionsFunction<Long, Row> {
    static final StructType RANK = new StructType()
            .add("tier", DataTypes.IntegerType, false)
            .add("score", DataTypes.DoubleType, false)
            .add("start", DataTypes.IntegerType, false);
    static final StructType SCHEMA = ResultColumns.after(RANK);

    private static final long serialVersionUID = 1;
    private static final int SOLUTION = SCHEMA.fieldIndex(ResultColumns.SOLUTION);

    private final CompiledModel model;
    private final Options options;
    private final long seed;
    private final double spread;

    MultiStartTask(CompiledModel model, Options options, long seed, double spread) {
        this.model = model;
        this.options = options;
        this.seed = seed;
        this.spread = spread;
    }

    /** Reads back a row that this task wrote. */
    static Candidate candidateIn(Row row) {
        double[] point = row.isNullAt(SOLUTION)
                ? new double[0]
                : row.<Double>getList(SOLUTION).stream()
                        .mapToDouble(Double::doubleValue)
                        .toArray();
        return new Candidate(row.getInt(2), Candidate.Tier.values()[row.getInt(0)], row.getDouble(1), point);
    }

    @Override
    public Iterator<Row> call(Iterator<Long> starts) {
        Workspace workspace = TaskWorkspaces.of(this, model, options);
        IntFunction<double[]> points = StartMaker.ofMultiStart(workspace.problem, spread, seed);
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return starts.hasNext();
            }

            @Override
            public Row next() {
                return solve(workspace, points, starts.next().intValue());
            }
        };
    }

    private Row solve(Workspace workspace, IntFunction<double[]> points, int start) {
        double[] point = points.apply(start);
        for (int j = 0; j < point.length; j++) {
            workspace.problem.setStart(j, point[j]);
        }
        Result result = workspace.solve();
        Candidate end = Candidate.of(start, result, workspace.problem.sense());
        return ResultColumns.solved(RowFactory.create(end.tier().ordinal(), end.score(), start), result);
    }
}
