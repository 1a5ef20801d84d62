package io.sqp4j.model;

import io.sqp4j.Decision;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.model.explain.CallbackSubject;
import io.sqp4j.model.explain.Limits;
import io.sqp4j.model.explain.Subject;
import io.sqp4j.model.explain.TapeSubject;
import io.sqp4j.model.graph.Definition;

/** A copy of a {@link ModelProblem}, to be explained. */
final class ModelSubject extends TapeSubject {
    private final ModelProblem copy;

    ModelSubject(ModelProblem problem, Options options) {
        this(options, problem.copy());
    }

    private ModelSubject(Options options, ModelProblem copy) {
        super(copy, copy.model.tape(), copy.parameterValues(), options);
        this.copy = copy;
    }

    /**
     * Returns the subject of any problem.
     *
     * @throws InvalidProblemException if it has complementarity constraints
     */
    static Subject of(Problem problem, Options options) {
        Subject subject = problem instanceof ModelProblem model && model.model.hasTape()
                ? new ModelSubject(model, options)
                : new CallbackSubject(problem, options);
        for (Decision decision : subject.decisions()) {
            if (decision.kind() == Decision.Kind.COMPLEMENTARITY) {
                throw new InvalidProblemException(
                        "a problem with complementarity cannot be explained, since the bounds in a pair say what the pair means; constraint "
                                + problem.constraintName(decision.constraint()) + " is in one");
            }
        }
        return subject;
    }

    @Override
    protected Problem compile(Definition definition) {
        return copy.model.withinHeap("explain", () -> new CompiledModel(definition).newProblem());
    }

    @Override
    public Problem within(Limits limits) {
        ModelProblem relaxed = copy.copy();
        for (int side = 0; side < 2 * limits.items(); side++) {
            if (limits.bound(side) != limits().bound(side)) {
                Bound.of(copy, limits, side).setIn(relaxed);
            }
        }
        return relaxed;
    }
}
