package io.sqp4j.core.scaling;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Problem;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.problem.Structure;
import java.util.Arrays;

/** Reads the typical sizes that a problem declares, and remembers which quantities have one. */
final class DeclaredSizes {
    final boolean[] hasVariable;
    final boolean[] hasRow;
    boolean hasObjective;
    private final Problem problem;

    DeclaredSizes(Structure structure) {
        problem = structure.problem;
        hasVariable = new boolean[structure.variableCount];
        hasRow = new boolean[structure.constraintCount];
    }

    /** Writes the change from a scale to the declared sizes, and refuses any that is not one. */
    void read(Scaling scaling, Scaling change) {
        change.reset();
        double[] variables = change.variables;
        double[] rows = change.rows;
        Arrays.fill(variables, 0);
        problem.typicalVariableSizes(variables);
        for (int j = 0; j < variables.length; j++) {
            if (!isSize(variables[j])) {
                throw refusal("variable " + problem.variableName(j), variables[j]);
            }
            hasVariable[j] = variables[j] > 0;
            change.setVariable(j, variables[j] / scaling.variables[j]);
        }
        Arrays.fill(rows, 0);
        problem.typicalConstraintSizes(rows);
        for (int i = 0; i < rows.length; i++) {
            if (!isSize(rows[i])) {
                throw refusal("constraint " + problem.constraintName(i), rows[i]);
            }
            hasRow[i] = rows[i] > 0;
            change.setRow(i, rows[i] / scaling.rows[i]);
        }
        double objective = problem.typicalObjectiveSize();
        if (!isSize(objective)) {
            throw refusal("the objective", objective);
        }
        hasObjective = objective > 0;
        change.setObjective(objective / scaling.objective());
    }

    private static boolean isSize(double size) {
        return size >= 0 && size < Double.POSITIVE_INFINITY;
    }

    private static InvalidProblemException refusal(String owner, double size) {
        return new InvalidProblemException(
                owner + " has the typical size " + size + "; it must be finite and positive, or 0 to declare none");
    }
}
