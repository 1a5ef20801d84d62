import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.sum;

import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.model.Capture;
import io.sqp4j.model.Conflict;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.Relaxation;
import java.io.IOException;
import java.util.Arrays;

/** A rebalancing that cannot track its benchmark within its turnover: captured, replayed, explained and relaxed. */
public class InfeasibleRequest {
    public static void main(String[] args) throws IOException {
        double[] benchmark = {0.4, 0.3, 0.2, 0.1};
        var m = new Model();
        var w = m.variables("w", 4);
        var held = m.parameters("held", benchmark);
        var active = new Expression[4];
        Arrays.setAll(active, i -> w[i].bounds(0, 1).minus(benchmark[i]));
        m.subjectTo("budget", sum(w).equalTo(1));
        m.subjectTo("turnover", sum(4, i -> abs(w[i].minus(held[i]))).atMost(0.05));
        m.subjectTo("tracking", norm(active).atMost(0.1));
        m.maximize(sum(4, i -> w[i].times(0.01 * i)));

        // In the service, one account has drifted far from the benchmark.
        var solver = Solver.create();
        var problem = m.compile().newProblem();
        problem.setParameters("held", new double[] {0.1, 0.2, 0.3, 0.4});
        byte[] stored = Capture.of(solver, problem, SolveRequest.cold()).toBytes();

        // Anywhere else, later.
        var capture = Capture.fromBytes(stored);
        System.out.println(capture.replay().status());
        System.out.println(Conflict.find(solver, capture.newProblem()));
        var least = Relaxation.builder(capture.newProblem())
                .constraint("turnover", 1)
                .find(solver);
        System.out.println(least);
        System.out.println(Arrays.toString(least.best().orElseThrow().point()));
    }
}
