package io.sqp4j.core.loop;

import io.sqp4j.Iteration;
import io.sqp4j.Result.Count;
import io.sqp4j.core.certificate.StoppingTest;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.step.Step;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What the last iteration did, as listeners see it. On a smooth form, the objective and the residuals are the form's. */
final class IterationView implements Iteration {
    Progress progress = Progress.ACCEPTED;

    /** The radius for the next step. */
    double radius;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final StoppingTest firstOrder;
    private final UnaryOperator<double[]> shownVariables;
    private final boolean showsRadius;
    private @Nullable Step step;
    private boolean isRestoring;

    IterationView(
            Evaluator evaluator,
            Iterate iterate,
            StoppingTest firstOrder,
            UnaryOperator<double[]> shownVariables,
            boolean showsRadius) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.firstOrder = firstOrder;
        this.shownVariables = shownVariables;
        this.showsRadius = showsRadius;
    }

    /** Notes an iteration, or with no step, a start. */
    void record(@Nullable Step tried, Progress outcome, boolean soughtFeasibility) {
        step = tried;
        progress = outcome;
        isRestoring = soughtFeasibility;
    }

    /** Returns the relative size of the step that was tried; infinite at a start. */
    double relativeStepSize() {
        return step == null ? Double.POSITIVE_INFINITY : step.size;
    }

    @Override
    public int number() {
        return (int) evaluator.callbacks.statistics.get(Count.ITERATIONS);
    }

    @Override
    public double objective() {
        return evaluator.structure.sign * iterate.current().objective * evaluator.scaling.objective();
    }

    @Override
    public double infeasibility() {
        double[] values = iterate.current().constraints;
        double largest = 0;
        for (int i = 0; i < values.length; i++) {
            largest = Vectors.larger(largest, evaluator.violation.reportedExcess(i, values[i]));
        }
        return largest;
    }

    @Override
    public double optimality() {
        firstOrder.measureIfMoved();
        return firstOrder.residuals().reported.worst();
    }

    @Override
    public double stepSize() {
        double largest = 0;
        double[] units = evaluator.scaling.variables;
        for (int j = 0; step != null && j < units.length; j++) {
            largest = Vectors.larger(largest, Math.abs(step.direction()[j]) * units[j]);
        }
        return largest;
    }

    @Override
    public double trustRadius() {
        return !showsRadius || radius >= QuadraticProgram.WIDE_OPEN ? Double.POSITIVE_INFINITY : radius;
    }

    @Override
    public boolean accepted() {
        return progress.isAccepted();
    }

    @Override
    public boolean restoring() {
        return isRestoring;
    }

    @Override
    public double[] point() {
        double[] x = iterate.current().x.clone();
        evaluator.scaling.unscalePoint(x);
        return shownVariables.apply(x);
    }
}
