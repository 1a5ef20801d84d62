package io.sqp4j.core.certificate;

import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.scaling.ScaleEstimator;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.Subproblems;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Answers what the loop asks about the current point. It watches the iterates and may probe around them, but it never moves the
 * point, sets a multiplier or changes the scale.
 */
public final class Judge {
    /** No smooth function needs so small a radius far from a solution, so it is time to look at the functions. */
    private static final double SUSPICIOUS_RADIUS = 1e-8;

    /** Differences cannot resolve a bend that is narrower than their own length. */
    private static final double SUSPICIOUS_FOR_DIFFERENCES = 2e-5;

    public final StoppingTest firstOrder;
    public final SecondOrderCheck secondOrder;
    public final Divergence divergence;
    public final StallDetector stall = new StallDetector();

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final Subproblems subproblems;
    private final ScaleEstimator scales;
    private final MultiplierSafeguard safeguard;
    private final FlatnessProbe probe;
    private @Nullable StallDiagnosis diagnosis;
    private @Nullable DualBound bound;
    private double lastShift;
    private boolean shiftIsFading;

    public Judge(Evaluator evaluator, Iterate iterate, Subproblems subproblems, ScaleEstimator scales) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.subproblems = subproblems;
        this.scales = scales;
        firstOrder = new StoppingTest(evaluator, iterate);
        secondOrder = new SecondOrderCheck(subproblems.hessian, subproblems.system, evaluator, iterate);
        divergence = new Divergence(evaluator, iterate);
        safeguard = new MultiplierSafeguard(firstOrder, evaluator.trace);
        probe = new FlatnessProbe(evaluator, iterate, subproblems.model, subproblems.solver);
    }

    /** Forgets every measure of earlier points, for a new attempt or a new scale. */
    public void begin() {
        lastShift = 0;
        shiftIsFading = false;
        secondOrder.begin();
        firstOrder.begin();
        safeguard.begin();
        stall.begin();
    }

    /** Measures the iterate after it has moved. */
    public void observe() {
        firstOrder.measure();
        Point point = iterate.current();
        stall.setNoise(evaluator.objectiveNoise(), iterate.violationNoise());
        stall.observe(
                point.objective,
                firstOrder.isFeasible() ? 0 : point.violation,
                firstOrder.residuals().error());
    }

    /** Notes an accepted step of the active-set method, after its end has been observed. */
    public void noteAccepted(Step step) {
        secondOrder.afterAcceptance(step);
        // The next step will be damped much less, so this one shows neither a stall nor a limit of accuracy.
        double shift = step.solution.shift;
        shiftIsFading = shift > 0 && shift < lastShift / 2 && evaluator.trace.uses(Rule.FADING_SHIFT);
        lastShift = shift;
        if (shiftIsFading) {
            stall.excuseStep();
        } else {
            stall.noteStep(step.size);
        }
        safeguard.noteAcceptedStep(step.size);
    }

    /** Notes that an iteration has tried a step of some size, and whether the point has moved. */
    public void noteIteration(double stepSize, boolean hasMoved) {
        firstOrder.noteIteration(stepSize, hasMoved, shiftIsFading && hasMoved);
    }

    /** Returns whether the multipliers have run away or lag behind the point. Those of linear rows cannot. */
    public boolean doubtsMultipliers() {
        return !evaluator.structure.hasLinearConstraintsOnly && safeguard.doubtsMultipliers();
    }

    /** Returns whether the point passes the first-order and second-order tests, which hold only if the scale still does. */
    public boolean isMinimum() {
        return firstOrder.isFirstOrder() && secondOrder.showsMinimum();
    }

    /**
     * Returns whether only the working scale vouches for the point, and may not be believed: a new scale was refused, or this one
     * has grown until it hides a gain, or the residual is more than round-off and Newton's step has not shown it to be harmless.
     * That step shows nothing under runaway multipliers, whose curvature makes every step tiny.
     */
    public boolean isInDoubt() {
        if (firstOrder.residuals().reported.worst() <= evaluator.tolerances.reducedOptimality()) {
            return false;
        }
        return !scales.proposal().isIdentity()
                || secondOrder.predictsGain(subproblems.step, scales.smallestObjectiveUnit())
                || (!firstOrder.isAtRoundOff(subproblems.model.recentHessian())
                        && (firstOrder.multipliersDwarfGradient()
                                || !secondOrder.isConclusive(subproblems.step, subproblems.radius.value())));
    }

    /** Returns whether there is a lower point beside a flat first-order one. It is then the trial point. */
    public boolean findsLowerPoint() {
        return probe.findsLowerPoint(
                subproblems.step,
                firstOrder.residuals(),
                secondOrder.convergesLinearly(),
                scales.largestObjectiveUnit(),
                divergence.start());
    }

    /** Returns the ending for a minimum that nothing has cast doubt on. */
    public Ending atMinimum() {
        Ending ending = firstOrder.solved();
        return ending.status().isSolved() ? ending : Objects.requireNonNullElse(diagnose(), ending);
    }

    /** Says how good the point is, when no step makes progress from it. */
    public Ending whenStuck() {
        return firstOrder.whenStuck(secondOrder.modelIsAtMinimum());
    }

    /** Returns whether the radius has collapsed at a point that is no solution. */
    public boolean suspectsFunctions() {
        double least = evaluator.missing == null ? SUSPICIOUS_RADIUS : SUSPICIOUS_FOR_DIFFERENCES;
        return subproblems.radius.value() <= least && !whenStuck().status().isSolved();
    }

    /** Returns the ending that names a fault in the functions, or null if they look sound. */
    public @Nullable Ending diagnose() {
        diagnosis = diagnosis == null ? new StallDiagnosis(evaluator) : diagnosis;
        boolean blamesNoise = evaluator.missing == null || evaluator.missing.isVerified();
        return diagnosis.explain(iterate.current(), subproblems.step.direction(), blamesNoise);
    }

    /** Returns whether the {@link DualBound} reaches a cutoff on the minimised objective, in the user's units. */
    public boolean rulesOut(double cutoff) {
        if (cutoff == Double.POSITIVE_INFINITY) {
            return false;
        }
        bound = bound == null ? new DualBound(evaluator) : bound;
        return bound.at(iterate.current(), iterate.multipliers()) * evaluator.scaling.objective() >= cutoff;
    }
}
