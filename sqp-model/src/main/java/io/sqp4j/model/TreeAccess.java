package io.sqp4j.model;

import io.sqp4j.Problem;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.model.tape.TapeReading;
import io.sqp4j.spi.support.ModelAlgebra;
import java.util.List;

/** The private way of branch and bound to a {@link ModelProblem}. */
record TreeAccess(ModelProblem problem, Tape tape) implements ModelAlgebra {
    private record Copy(ModelProblem problem) implements Relaxed {
        @Override
        public void setBounds(double[] lower, double[] upper) {
            int variables = problem.variableCount();
            for (int j = 0; j < variables; j++) {
                problem.setVariableBounds(j, lower[j], upper[j]);
            }
            for (int i = 0; i < problem.constraintCount(); i++) {
                problem.setConstraintBounds(i, lower[variables + i], upper[variables + i]);
            }
        }
    }

    @Override
    public Problem owner() {
        return problem;
    }

    @Override
    public <T> List<T> read(Reader<T> reader) {
        return TapeReading.functionsOf(tape, problem.parameterValues(), reader);
    }

    @Override
    public Relaxed relax() {
        return new Copy(problem.model.withinHeap("evaluate", problem::continuousCopy));
    }

    @Override
    public boolean callsUserCode() {
        return problem.model.mayReadData;
    }
}
