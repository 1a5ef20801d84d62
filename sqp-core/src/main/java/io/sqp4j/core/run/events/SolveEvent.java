package io.sqp4j.core.run.events;

import io.sqp4j.Option;
import io.sqp4j.Result;
import io.sqp4j.Result.Count;
import io.sqp4j.Result.Phase;
import io.sqp4j.Status;
import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import jdk.jfr.Timespan;
import org.jspecify.annotations.Nullable;

/** Recordings are stored, so the names of this event and its fields are fixed for good. */
@Name("io.sqp4j.Solve")
@Label("Solve")
@Description("One solve of an optimisation problem")
@Category("SQP4J")
@StackTrace(false)
final class SolveEvent extends Event {
    @Label("Label")
    @Description("What the request called the solve")
    String label = "";

    @Label("Variables")
    int variables;

    @Label("Constraints")
    int constraints;

    @Label("Warm Start")
    boolean warm;

    @Label("Status")
    String status = Status.ERROR.name();

    @Label("Objective")
    double objective = Double.NaN;

    @Label("Iterations")
    long iterations;

    @Label("Objective Evaluations")
    long evaluations;

    @Label("Factorisations")
    long factorizations;

    @Label("Time in Callbacks")
    @Timespan
    long evaluationTime;

    @Label("Back End")
    String backend = "";

    static @Nullable SolveEvent beginIfEnabled() {
        SolveEvent event = new SolveEvent();
        if (!event.isEnabled()) {
            return null;
        }
        event.begin();
        return event;
    }

    void commitWith(int variableCount, int constraintCount, boolean isWarm, String name, @Nullable Result result) {
        label = name;
        variables = variableCount;
        constraints = constraintCount;
        warm = isWarm;
        if (result != null) {
            status = result.status().name();
            objective = result.objective();
            iterations = result.iterations();
            evaluations = result.count(Count.OBJECTIVE_EVALUATIONS);
            factorizations = result.count(Count.FACTORIZATIONS);
            evaluationTime = result.time(Phase.EVALUATION).toNanos();
            backend = result.options().get(Option.BACKEND);
        }
        commit();
    }
}
