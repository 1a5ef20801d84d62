package io.sqp4j.bench.fit;

import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.ampl.NlFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;

/**
 * What one iteration asks of a model: its functions and all their derivatives at a new point, on one thread. It uses only
 * the API of the first release, so that it can be loaded beside any build.
 */
public final class EvaluationRound implements Runnable {
    /** Starts are often 0 or 1, where elementary functions take short cuts. */
    private static final double OFFSET = 0.01;

    private final ModelProblem problem;
    private final double[][] points = new double[2][];
    private final double[] multipliers;
    private final double[] values;
    private int turn;

    /** Reads and compiles a .nl file. */
    public EvaluationRound(Path file) throws IOException {
        problem = NlFile.read(file).compile().newProblem();
        double[] start = new double[problem.variableCount()];
        problem.start(start);
        Random random = new Random(1);
        Arrays.setAll(
                points,
                k -> Arrays.stream(start)
                        .map(x -> x + OFFSET * random.nextDouble())
                        .toArray());
        multipliers = random.doubles(problem.constraintCount()).toArray();
        int entries = Math.max(
                problem.jacobianPattern().size(), problem.hessianPattern().size());
        values = new double[Math.max(entries, Math.max(start.length, multipliers.length))];
    }

    @Override
    public void run() {
        turn = 1 - turn;
        double[] x = points[turn];
        problem.objective(x);
        problem.constraints(x, values);
        problem.gradient(x, values);
        problem.jacobian(x, values);
        problem.hessian(x, 1, multipliers, values);
    }
}
