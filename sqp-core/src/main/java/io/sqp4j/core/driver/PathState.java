package io.sqp4j.core.driver;

import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.termination.Divergence;
import io.sqp4j.core.termination.SecondOrderCheck;
import io.sqp4j.core.termination.StallDetector;
import io.sqp4j.core.termination.StoppingTest;

/** What the iteration knows of its path so far: its phase, and the watches that it keeps on the iterates. */
final class PathState {
    final SecondOrderCheck secondOrder;
    final MultiplierSafeguard safeguard;
    final Divergence divergence;
    final StallDetector stall = new StallDetector();
    final IterationView last;
    IterationPhase phase = IterationPhase.OPTIMALITY;

    private final SolverContext context;
    private final Iterate iterate;
    private final StoppingTest stoppingTest;
    private int firstIteration;
    private double lastShift;
    private boolean shiftIsFading;

    PathState(SolverContext context) {
        this.context = context;
        iterate = context.iterate;
        stoppingTest = context.stoppingTest;
        secondOrder = new SecondOrderCheck(context.hessian, context.system, context.evaluator, iterate);
        safeguard = new MultiplierSafeguard(stoppingTest);
        divergence = new Divergence(context.evaluator, iterate);
        last = new IterationView(context);
    }

    /** Begins a path at the current point. */
    void begin() {
        firstIteration = last.number();
        context.best.takeUnevaluated(iterate.current().x);
        divergence.begin();
        beginMeasures();
    }

    /** Returns how many iterations this path has taken. */
    int iterations() {
        return last.number() - firstIteration;
    }

    /** Keeps the count of this path's iterations for the next solve, whose own count begins at 0. */
    void pause() {
        firstIteration -= last.number();
    }

    /** Forgets every measure of earlier points, for a new path or a new scale. */
    void beginMeasures() {
        lastShift = 0;
        shiftIsFading = false;
        secondOrder.begin();
        stoppingTest.begin();
        safeguard.begin();
        stall.begin();
        observe();
    }

    /** Goes on from the current point as if it were the start. */
    void startAfresh() {
        phase = IterationPhase.OPTIMALITY;
        last.recordStart();
        stall.reset();
        context.globalization.begin();
    }

    /** Measures the iterate after it has moved, and keeps it if it is the best so far. */
    void observe() {
        stoppingTest.measure();
        Point point = iterate.current();
        if (!context.best.isBetterThan(point)) {
            context.keepCurrent();
        }
        stall.setNoise(context.evaluator.objectiveNoise(), iterate.violationNoise());
        stall.observe(
                point.objective,
                stoppingTest.isFeasible() ? 0 : point.violation,
                stoppingTest.residuals().error());
    }

    /** Notes an accepted step of the optimality phase, after its end has been observed. */
    void noteAccepted(Step step) {
        double shift = step.solution.shift;
        shiftIsFading = shift > 0 && shift < lastShift / 2;
        lastShift = shift;
        if (shiftIsFading) {
            stall.excuseStep();
        } else {
            stall.noteStep(step.size);
        }
        safeguard.noteAcceptedStep(step.size);
    }

    /** Returns whether the last step had under half the shift of the one before, so that the next will reach further. */
    boolean shiftIsFading() {
        return shiftIsFading && last.accepted();
    }

    void adopt(double[] multipliers) {
        iterate.setMultipliers(multipliers);
        stoppingTest.measure();
    }

    void adoptIfBetter(double[] multipliers) {
        if (stoppingTest.isImprovedBy(multipliers)) {
            adopt(multipliers);
        }
    }
}
