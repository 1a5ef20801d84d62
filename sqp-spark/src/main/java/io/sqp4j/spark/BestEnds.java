package io.sqp4j.spark;

import io.sqp4j.Problem;
import io.sqp4j.core.service.batch.Shortlist;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Picks the best distinct ends of a multi-start. Many starts end at the same point, so it goes in rounds: the executors
 * drop the repeats of what is chosen so far, and the driver sees only the best few of the rest.
 */
final class BestEnds {
    /** Limits what one round brings to the driver. */
    private static final int MOST_ROWS_A_ROUND = 1000;

    private BestEnds() {}

    static List<Row> of(Dataset<Row> ends, int kept, Problem problem) {
        Column[] rank =
                Arrays.stream(MultiStartTask.RANK.fieldNames()).map(ends::col).toArray(Column[]::new);
        int rowsARound = Math.min(kept, MOST_ROWS_A_ROUND);
        Shortlist shortlist = new Shortlist(kept, problem);
        FilterFunction<Row> wanted = row -> shortlist.wants(MultiStartTask.candidateIn(row));
        List<Row> chosen = new ArrayList<>();
        if (kept > 1) {
            ends.persist();
        }
        try {
            List<Row> best;
            do {
                best = ends.filter(wanted).orderBy(rank).takeAsList(rowsARound);
                for (Row row : best) {
                    if (shortlist.offer(MultiStartTask.candidateIn(row))) {
                        chosen.add(row);
                    }
                }
            } while (best.size() == rowsARound && !shortlist.isFull());
        } finally {
            ends.unpersist();
        }
        return chosen;
    }
}
