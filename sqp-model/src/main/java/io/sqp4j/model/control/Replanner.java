package io.sqp4j.model.control;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.spi.support.RealTimeIteration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Mends a shifted warm start that a large disturbance has left behind. Newton's method needs hundreds of iterations to drag
 * such a plan to where the plant is going, while a controller's tick gets there by a few simulations.
 */
final class Replanner {
    /** The error of the first stage's linearisation, over its terms, that the real-time iteration would not take either. */
    private static final double MOST_NONLINEARITY = 0.05;

    /** An error this small beside its state may be that of the simulation. */
    private static final double NEGLIGIBLE = 1e-8;

    /** The real-time iteration, which most loops never need. */
    private record Engine(StagedFunctions functions, RealTimeIteration iteration) {}

    private final ControlProblem problem;
    private final Stage stage;
    private final StageMap map;
    private @Nullable Engine engine;

    Replanner(ControlProblem problem) {
        this.problem = problem;
        stage = problem.stage;
        map = new StageMap(stage, problem.data);
    }

    /** Returns a shifted warm start as it is, or with a plan that leads on from the problem's measured state. */
    WarmStart mend(WarmStart shifted) {
        double[] point = shifted.point();
        if (!isLeftBehind(point) || !Arrays.stream(point).allMatch(Double::isFinite)) {
            return shifted;
        }
        engine = engine == null ? newEngine() : engine;
        RealTimeIteration iteration = engine.iteration();
        engine.functions().read(problem, iteration);
        engine.functions().load(problem, point, iteration);
        iteration.prepare();
        if (iteration.feedback(Arrays.copyOf(problem.present, stage.firstFree)).status == Status.EVALUATION_ERROR) {
            return shifted;
        }
        problem.transcription.toPoint(iteration.plan(), engine.functions().map.algebra.values, point);
        return shifted.withPoint(point);
    }

    /** Compares what the surprise does to the change of each state over the first stage with its linear prediction. */
    private boolean isLeftBehind(double[] point) {
        int[] variables = problem.transcription.variables[0];
        for (int place = 0; place < stage.firstAlgebraic; place++) {
            map.point[place] = variables[place] < 0 ? problem.present[place] : point[variables[place]];
        }
        map.simulate(0);
        map.differentiate();
        double[] predicted = Arrays.copyOfRange(map.rows, map.firstEnd, map.firstPath);
        double[] terms = new double[predicted.length];
        for (int j = 0; j < stage.firstFree; j++) {
            double surprise = problem.present[j] - map.point[j];
            for (int i = 0; surprise != 0 && i < predicted.length; i++) {
                double slope = map.slope(map.firstEnd + i, j);
                predicted[i] += slope * surprise;
                terms[i] += Math.abs((i == j ? slope - 1 : slope) * surprise);
            }
        }
        System.arraycopy(problem.present, 0, map.point, 0, stage.firstFree);
        map.simulate(0);
        for (int i = 0; i < predicted.length; i++) {
            double error = Math.abs(map.rows[map.firstEnd + i] - predicted[i]);
            if (error > MOST_NONLINEARITY * terms[i] + NEGLIGIBLE * Math.abs(predicted[i])) {
                return true;
            }
        }
        return false;
    }

    private Engine newEngine() {
        Solver solver = Solver.create(Options.defaults().with(Option.THREADS, 1));
        StagedFunctions functions = StagedFunctions.of(stage, solver);
        RealTimeIteration iteration = functions.newIteration(solver);
        iteration.limit(WorkCap.DEFAULT_ITERATIONS, Double.POSITIVE_INFINITY);
        return new Engine(functions, iteration);
    }
}
