package io.sqp4j.core.problem;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Problem;
import io.sqp4j.Problem.Derivative;
import io.sqp4j.Problem.Shape;
import java.util.Set;

/** What stays the same from one solve of a problem to the next: sizes, sense, shapes and the Jacobian's pattern. */
public final class Structure {
    public final Problem problem;
    public final int variableCount;
    public final int constraintCount;

    /** The solver minimises sign × f. */
    public final double sign;

    /** Which derivatives the problem supplies. With no constraints, the Jacobian is not missing. */
    public final boolean hasGradient;

    public final boolean hasJacobian;
    public final boolean hasHessian;

    public final EntryLayout jacobianLayout;
    public final boolean[] isLinearRow;
    public final boolean hasLinearConstraintsOnly;
    public final Shape objectiveShape;

    /** The user's |∇f|∞, which reported residuals are relative to, if this problem has another objective; otherwise NaN. */
    public final double gradientSize;

    public Structure(Problem problem) {
        this(problem, Double.NaN);
    }

    public Structure(Problem problem, double gradientSize) {
        this.gradientSize = gradientSize;
        this.problem = problem;
        variableCount = checkedCount("variableCount()", problem.variableCount());
        constraintCount = checkedCount("constraintCount()", problem.constraintCount());
        sign = problem.sense() == Problem.Sense.MAXIMIZE ? -1 : 1;
        Set<Derivative> supplied = problem.derivatives();
        hasGradient = supplied.contains(Derivative.GRADIENT);
        hasJacobian = constraintCount == 0 || supplied.contains(Derivative.JACOBIAN);
        hasHessian = supplied.contains(Derivative.HESSIAN);
        jacobianLayout = EntryLayout.ofJacobian(problem.jacobianPattern(), constraintCount, variableCount);
        objectiveShape = problem.objectiveShape();
        isLinearRow = new boolean[constraintCount];
        boolean allLinear = true;
        for (int i = 0; i < constraintCount; i++) {
            isLinearRow[i] = problem.constraintShape(i) == Shape.LINEAR;
            allLinear &= isLinearRow[i];
        }
        hasLinearConstraintsOnly = allLinear;
    }

    /** Returns whether the problem is its own quadratic model. */
    public boolean isQuadraticProgram() {
        return hasLinearConstraintsOnly && objectiveShape != Shape.NONLINEAR;
    }

    private static int checkedCount(String method, int count) {
        if (count < 0) {
            throw new InvalidProblemException(method + " is " + count + "; it cannot be negative");
        }
        return count;
    }
}
