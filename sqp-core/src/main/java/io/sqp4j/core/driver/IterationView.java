package io.sqp4j.core.driver;

import io.sqp4j.Iteration;
import io.sqp4j.Option;
import io.sqp4j.Result.Count;
import io.sqp4j.core.globalization.Progress;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.step.Step;
import org.jspecify.annotations.Nullable;

/** What the last iteration did, as listeners see it. */
final class IterationView implements Iteration {
    private final SolverContext context;
    private @Nullable Step step;
    private Progress progress = Progress.ACCEPTED;
    private IterationPhase phase = IterationPhase.OPTIMALITY;

    private double fitRadius;

    IterationView(SolverContext context) {
        this.context = context;
    }

    void recordStart() {
        step = null;
        progress = Progress.ACCEPTED;
        phase = IterationPhase.OPTIMALITY;
    }

    void record(Step tried, Progress outcome, IterationPhase during) {
        step = tried;
        progress = outcome;
        phase = during;
    }

    /** Returns the relative size of the step that was tried; infinite at a start. */
    double relativeStepSize() {
        return step == null ? Double.POSITIVE_INFINITY : step.size;
    }

    /** Notes the radius of a fit's next step, which is not the globalisation's; or with 0, that there is none. */
    void showRadius(double radius) {
        fitRadius = radius;
    }

    Progress progress() {
        return progress;
    }

    @Override
    public int number() {
        return (int) context.statistics.get(Count.ITERATIONS);
    }

    @Override
    public double objective() {
        return context.evaluator.structure.sign
                * context.iterate.current().objective
                * context.evaluator.scaling.objective();
    }

    @Override
    public double infeasibility() {
        double[] values = context.iterate.current().constraints;
        double largest = 0;
        for (int i = 0; i < values.length; i++) {
            largest = Vectors.larger(largest, context.evaluator.violation.reportedExcess(i, values[i]));
        }
        return largest;
    }

    @Override
    public double optimality() {
        context.stoppingTest.measureIfMoved();
        return context.stoppingTest.residuals().reported.worst();
    }

    @Override
    public double stepSize() {
        double largest = 0;
        double[] units = context.evaluator.scaling.variables;
        for (int j = 0; step != null && j < units.length; j++) {
            largest = Vectors.larger(largest, Math.abs(step.direction()[j]) * units[j]);
        }
        return largest;
    }

    @Override
    public double trustRadius() {
        double radius = fitRadius > 0 ? fitRadius : context.globalization.radius();
        boolean hasOne = context.options.get(Option.GLOBALIZATION) == Option.Globalization.TRUST_REGION;
        return !hasOne || radius >= QuadraticProgram.WIDE_OPEN ? Double.POSITIVE_INFINITY : radius;
    }

    @Override
    public boolean accepted() {
        return progress == Progress.ACCEPTED;
    }

    @Override
    public boolean restoring() {
        return phase.seeksFeasibility();
    }

    @Override
    public double[] point() {
        double[] x = context.iterate.current().x.clone();
        context.evaluator.scaling.unscalePoint(x);
        return x;
    }
}
