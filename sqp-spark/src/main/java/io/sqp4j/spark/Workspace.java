package io.sqp4j.spark;

import io.sqp4j.Listener;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.CompiledModel;
import io.sqp4j.model.ModelProblem;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskKilledException;

/**
 * A model prepared for one task. An exception from the solver is the executor's
 * fault and not a row's, so it fails the task and Spark tries again.
 */
final class Workspace {
    final ModelProblem problem;
    private final PreparedProblem prepared;
    private final Listener untilKilled;

    Workspace(CompiledModel model, Options options, TaskContext task) {
        problem = model.newProblem();
        prepared = Solver.create(TaskGpu.assign(onExecutor(options), task)).prepare(problem);
        untilKilled = iteration -> !task.isInterrupted();
    }

    /** Spark already runs a task on every core. */
    static Options onExecutor(Options options) {
        return Options.defaults()
                .with(Option.THREADS, 1)
                .with(Options.configured())
                .with(options);
    }

    /** Solves the problem as it is now set. A cancelled solve must not become a row, which a retry would not repeat. */
    Result solve() {
        Result result = prepared.solve(untilKilled);
        if (result.status() == Status.CANCELLED) {
            throw new TaskKilledException(result.message());
        }
        return result;
    }

    void close() {
        prepared.close();
    }
}
