package io.sqp4j.core.loop;

import io.sqp4j.Option;
import io.sqp4j.core.certificate.Judge;
import io.sqp4j.core.certificate.Snapshot;
import io.sqp4j.core.fit.Fit;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.problem.differences.Accuracy;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.scaling.ScaleEstimator;
import io.sqp4j.core.step.Subproblems;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The owner of the iterate, the working scale and the best point. Every change to them is one of these methods. */
public final class Position {
    /** The attempt's best point so far, or the point that its verdict is about. */
    public final Snapshot best;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final Subproblems subproblems;
    private final ScaleEstimator scales;
    private final Judge judge;
    private final @Nullable Fit fit;

    public Position(
            Evaluator evaluator,
            Iterate iterate,
            Subproblems subproblems,
            ScaleEstimator scales,
            Judge judge,
            @Nullable Fit fit) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.subproblems = subproblems;
        this.scales = scales;
        this.judge = judge;
        this.fit = fit;
        best = new Snapshot(evaluator);
    }

    /** Reads the problem's bounds and data for an attempt. Unless that is warm, nothing is kept from earlier ones. */
    public void reset(boolean isWarm) {
        if (!isWarm) {
            evaluator.scaling.reset();
            evaluator.bounds.lengths.centreOn(null);
        }
        evaluator.beginSolve();
        if (fit != null) {
            fit.forget();
        }
        subproblems.begin(isWarm);
    }

    /**
     * Moves to a start that is given in the user's units, and returns whether the problem is defined there.
     *
     * @param placed receives the start in working units, within the bounds
     */
    public boolean startAt(double[] x, double[] multipliers, boolean isWarm, double[] placed) {
        judge.divergence.forgetStart();
        rescale(scales.declared());
        place(x, placed);
        if (!isWarm && evaluator.missing != null) {
            rescale(scales.forDifferences(placed));
            place(x, placed);
        }
        Point trial = iterate.trial();
        Vectors.copy(multipliers, trial.constraints);
        evaluator.scaling.scaleMultipliers(trial.constraints);
        iterate.setMultipliers(trial.constraints);
        best.takeUnevaluated(placed);
        Vectors.copy(placed, trial.x);
        if (!evaluator.constraints(trial) || !evaluator.objective(trial)) {
            return false;
        }
        best.takeValues(trial);
        if (!evaluator.derivatives(trial)) {
            return false;
        }
        jump();
        Checkpoint.reach();
        return true;
    }

    /** Returns a copy of the current point and its scale. */
    Bookmark mark() {
        Scaling scale = new Scaling(evaluator.structure);
        scale.multiplyBy(evaluator.scaling);
        Point point = new Point(evaluator.structure);
        point.copyFrom(iterate.current());
        return new Bookmark(scale, point, iterate.multipliers().clone(), subproblems.step.solution.activity.clone());
    }

    /** Goes back, and makes that the best point. It evaluates nothing, so it works when the budget is spent. */
    void returnTo(Bookmark mark) {
        reset(false);
        rescale(mark.scale());
        iterate.trial().copyFrom(mark.point());
        jump();
        adopt(mark.multipliers());
        keep(best);
        System.arraycopy(mark.workingSet(), 0, subproblems.step.solution.activity, 0, mark.workingSet().length);
    }

    /** Starts at the trial point's x instead, if the problem is defined there, and returns whether. */
    public boolean startAtTrial() {
        if (!evaluator.everything(iterate.trial())) {
            return false;
        }
        best.takeValues(iterate.trial());
        jump();
        return true;
    }

    /** Passes through the trial point's x on the way to a start, with just the rows that are defined there. */
    public void passThroughTrial() {
        evaluator.definedRows(iterate.trial());
        iterate.moveToTrial();
    }

    /**
     * Chooses the working scale for a start.
     *
     * @param overrules whether to decide the other way about the user's units, because this way has failed
     */
    public void chooseScale(boolean overrules) {
        Option.Hessian kind = subproblems.hessian.kind();
        boolean hasHessian = kind == Option.Hessian.EXACT || kind == Option.Hessian.GAUSS_NEWTON;
        Scaling change = scales.atStart(iterate.current(), hasHessian, overrules);
        if (change.isIdentity() || !evaluator.trace.uses(Rule.INITIAL_SCALING)) {
            return;
        }
        rescale(change);
        if (evaluator.missing != null) {
            // The differences had the wrong lengths, and the functions' units came from those.
            differenceAgain();
            rescale(scales.atStart(iterate.current(), hasHessian, overrules));
        }
    }

    /** Keeps the present units for the whole attempt, and counts sizes from the current point. */
    public void centre() {
        scales.overrule();
        evaluator.bounds.lengths.centreOn(iterate.current().x);
        if (evaluator.missing != null) {
            differenceAgain();
        }
    }

    /** Makes the current point the first of an attempt. */
    void begin() {
        best.takeUnevaluated(iterate.current().x);
        judge.divergence.begin();
        beginMeasures();
    }

    /** Forgets every measure of earlier points. */
    void beginMeasures() {
        judge.begin();
        observe();
    }

    /** Measures the iterate after it has moved, and keeps it if it is the best so far. */
    void observe() {
        evaluator.followNoise(iterate.current());
        judge.observe();
        if (!best.isBetterThan(iterate.current()) && !judge.divergence.hasDrifted()) {
            keep(best);
        }
    }

    void keep(Snapshot snapshot) {
        snapshot.take(iterate.current(), iterate.multipliers(), judge.firstOrder.residuals().reported);
    }

    /** Takes the multipliers and the move that a method has come to, and returns its answer. Nothing is measured. */
    Progress take(Progress progress) {
        if (progress.duals != null) {
            iterate.moveMultipliers(progress.duals.multipliers, progress.isAccepted() ? progress.duals.fraction : 1);
        }
        if (progress.isAccepted()) {
            iterate.moveToTrial();
        }
        return progress;
    }

    /** Moves to an evaluated trial point that no step led to, so that the rows are weighted afresh. */
    void jump() {
        evaluator.violation.calibrate(iterate.trial());
        iterate.moveToTrial();
    }

    void adoptIfBetter(QpSolution duals) {
        if (judge.firstOrder.isImprovedBy(duals.multipliers)) {
            adopt(duals.multipliers);
        }
    }

    void adopt(double[] multipliers) {
        iterate.setMultipliers(multipliers);
        judge.firstOrder.measure();
    }

    /** Has later steps and verdicts allow for the noise at the current point. */
    void measureNoise() {
        evaluator.measureLagrangianNoise(iterate.current(), iterate.multipliers());
    }

    void reweighRows() {
        evaluator.violation.calibrate(iterate.current());
        iterate.remeasure();
    }

    void relaxFeasibility() {
        evaluator.tolerances.setRelaxed(true);
        iterate.remeasure();
    }

    /** Changes the accuracy of the differences, and computes the current point's again. */
    void sharpenDifferences(Accuracy accuracy) {
        evaluator.setAccuracy(accuracy);
        differenceAgain();
        if (evaluator.missing != null && evaluator.missing.isNoisy()) {
            // What it learned from the cruder differences was mostly their noise.
            subproblems.forgetLearnedCurvature();
        }
        judge.stall.reset();
        observe();
    }

    /** Makes the current point the origin and the rows as strict as the last ruling, and returns the units to go on in. */
    Scaling refocus() {
        Point point = iterate.current();
        Scaling change = scales.overrule();
        Refocus.write(evaluator, point, judge.certifier, change);
        for (int i = 0; i < point.constraints.length; i++) {
            double allowed = judge.certifier.allowedExcess(i);
            if (allowed < evaluator.bounds.rowExcess(i, point.constraints[i])) {
                evaluator.violation.tighten(i, Refocus.MARGIN * allowed);
            }
        }
        evaluator.bounds.lengths.centreOn(point.x);
        evaluator.tolerances.setRelaxed(false);
        iterate.remeasure();
        return change;
    }

    /** Changes the scale in the course of an attempt. */
    void changeScale(Scaling change) {
        rescale(change);
        judge.divergence.rescale(change);
        if (evaluator.missing != null) {
            differenceAgain();
        }
        boolean isMinimum = judge.secondOrder.restsOnInertia();
        beginMeasures();
        if (isMinimum && judge.firstOrder.isFirstOrder()) {
            judge.secondOrder.noteMinimum();
        }
    }

    /**
     * Returns whether the values and supplied first derivatives at the current point have the bits that they had, and the
     * bounds too. Nothing else tells a solver that a parameter has been set, and a filter's entries hold only if none has.
     */
    boolean problemIsUnchanged(Bounds scratch) {
        if (fit != null) {
            fit.readData();
        }
        Point current = iterate.current();
        Point again = iterate.trial();
        if (!scratch.readsSameAs(evaluator.bounds, evaluator.scaling)
                || !evaluator.callbacks.constraints(current.x, again.constraints)
                || !Arrays.equals(again.constraints, current.constraints)
                || evaluator.callbacks.objective(current.x) != current.objective) {
            return false;
        }
        if (evaluator.missing != null || (fit != null && fit.hasCostlyHessian())) {
            // Differences would cost as much as the iteration that they are to save.
            return true;
        }
        again.copyValuesFrom(current);
        evaluator.forgetConstants();
        return evaluator.derivatives(again)
                && Arrays.equals(again.gradient, current.gradient)
                && Arrays.equals(again.jacobian.values, current.jacobian.values);
    }

    private void place(double[] x, double[] placed) {
        Vectors.copy(x, placed);
        evaluator.scaling.scalePoint(placed);
        evaluator.bounds.moveInside(placed);
    }

    private void rescale(Scaling change) {
        if (change.isIdentity()) {
            return;
        }
        evaluator.rescale(change);
        iterate.rescale(change);
        subproblems.rescale(change);
        if (fit != null) {
            fit.rescale(change);
        }
    }

    private void differenceAgain() {
        Point point = iterate.trial();
        point.copyValuesFrom(iterate.current());
        evaluator.measureNoise(point);
        if (evaluator.derivatives(point)) {
            iterate.moveToTrial();
        } else {
            // The old differences must serve, and they prove nothing.
            Arrays.fill(iterate.current().gradientErrors, Double.MAX_VALUE);
            Arrays.fill(iterate.current().jacobianErrors, Double.MAX_VALUE);
        }
    }
}
