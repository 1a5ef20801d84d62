package io.sqp4j.core.hessian;

import io.sqp4j.Option;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.EntryLayout;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;

/** The problem's own Hessian. */
public final class ExactHessian implements HessianModel {
    private final Evaluator evaluator;
    private final EntryLayout layout;
    private final SymmetricMatrix matrix;

    public ExactHessian(Evaluator evaluator) {
        this(
                evaluator,
                EntryLayout.ofHessian(evaluator.structure.problem.hessianPattern(), evaluator.structure.variableCount));
    }

    ExactHessian(Evaluator evaluator, EntryLayout layout) {
        this.evaluator = evaluator;
        this.layout = layout;
        matrix = new SymmetricMatrix(layout.newMatrix());
    }

    @Override
    public Option.Hessian kind() {
        return Option.Hessian.EXACT;
    }

    @Override
    public SymmetricMatrix matrix() {
        return matrix;
    }

    @Override
    public boolean isExact() {
        return true;
    }

    @Override
    public void evaluate(Point point, double objectiveWeight, double[] multipliers) {

        if (evaluator.callbacks.hessian(point.x, objectiveWeight, multipliers, layout, matrix.lower)) {
            return;
        }
        double[] inside = evaluator.justInside(point.x);
        if (inside == null
                || !evaluator.callbacks.hessian(inside, objectiveWeight, multipliers, layout, matrix.lower)) {
            // First derivatives alone give a usable step, and the trust region guards it.
            Vectors.dropNonFinite(matrix.lower.values);
        }
    }
}
