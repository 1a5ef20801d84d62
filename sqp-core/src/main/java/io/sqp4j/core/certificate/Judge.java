package io.sqp4j.core.certificate;

import io.sqp4j.Certificate.Verdict;
import io.sqp4j.Problem.Shape;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Structure;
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

    /** The step that has shrunk the radius was at most this many times as long. */
    private static final double SHORT_STEP = 10;

    public final StoppingTest firstOrder;
    public final SecondOrderCheck secondOrder;
    public final Certifier certifier;
    public final Divergence divergence;
    public final StallDetector stall = new StallDetector();

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final Subproblems subproblems;
    private final ScaleEstimator scales;
    private final MultiplierSafeguard safeguard;
    private final FlatnessProbe probe;
    private final ProbeMoves moves;
    private final BranchProbe branches;
    private @Nullable StallDiagnosis diagnosis;
    private @Nullable DualBound bound;

    /** The last argument is null unless the evaluator's problem is a smooth form of the user's. */
    public Judge(
            Evaluator evaluator,
            Iterate iterate,
            Subproblems subproblems,
            ScaleEstimator scales,
            @Nullable Lifting lifting) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.subproblems = subproblems;
        this.scales = scales;
        firstOrder = new StoppingTest(evaluator, iterate);
        secondOrder = new SecondOrderCheck(subproblems.hessian, subproblems.system, evaluator, iterate);
        certifier = new Certifier(evaluator, iterate, subproblems, lifting == null ? null : lifting.original());
        divergence = new Divergence(evaluator, iterate);
        safeguard = new MultiplierSafeguard(firstOrder, evaluator.trace);
        moves = new ProbeMoves(evaluator, iterate, subproblems, lifting);
        branches = new BranchProbe(evaluator, iterate, subproblems, moves, lifting);
        probe = new FlatnessProbe(evaluator, iterate, subproblems.model, subproblems.solver, moves);
    }

    /** Forgets every measure of earlier points, for a new attempt or a new scale. */
    public void begin() {

        secondOrder.begin();
        firstOrder.begin();
        safeguard.begin();
        stall.begin();
    }

    /** Measures the iterate after it has moved. */
    public void observe() {
        firstOrder.measure();
        if (firstOrder.isFeasible() && !divergence.hasDrifted()) {
            divergence.noteFeasible();
        }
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
        stall.noteStep(step.size);
        safeguard.noteAcceptedStep(step.size);
    }

    /** Returns whether the multipliers have run away or lag behind the point. Those of linear rows cannot. */
    public boolean doubtsMultipliers() {
        return !evaluator.structure.hasLinearConstraintsOnly && safeguard.doubtsMultipliers();
    }

    /** Returns whether the point passes the first-order and second-order tests, so that it is time for the certificate. */
    public boolean isMinimum() {
        return firstOrder.isFirstOrder() && secondOrder.showsMinimum();
    }

    /** Returns whether there is a lower point beside one that is flat, or where pieces meet. It is then the trial point. */
    public boolean findsLowerPoint() {
        Residuals residuals = firstOrder.residuals();
        return branches.findsLowerPoint(
                        residuals, leastGain(), certifier.restsOnCurvature(), certifier.neededCurvature())
                || branches.fallsBeyond(certifier.step(), leastGain())
                || probe.findsLowerPoint(
                        subproblems.step,
                        residuals,
                        secondOrder.convergesLinearly(),
                        scales.largestObjectiveUnit(),
                        divergence.start())
                || (mayHideSaddle() && leavesSaddle());
    }

    /** A subproblem that begins from the last working set keeps a weak side in it, and sees no curvature behind that. */
    private boolean mayHideSaddle() {
        return !subproblems.solver.isCostly()
                && (evaluator.structure.objectiveShape != Shape.LINEAR || !evaluator.structure.hasLinearConstraintsOnly)
                && certifier.hasWeakSide();
    }

    /** Returns whether differences have missed a way to less violation. Its end is then the trial point. */
    public boolean findsLessViolation() {
        return !evaluator.structure.hasJacobian && branches.leavesTread(firstOrder.residuals(), 0);
    }

    /** A point beside a flat one may be lower only by the merit function. That is worth going on from, but refutes nothing. */
    public boolean trialIsFeasible() {
        return moves.trialHolds();
    }

    /** Returns whether there is a lower point beside a saddle, which a search would have left by itself. */
    public boolean leavesSaddle() {
        return branches.leavesSaddle(leastGain());
    }

    private double leastGain() {
        return certifier.lastAllowedGap() + 2 * evaluator.objectiveNoise();
    }

    /** Returns whether the point is near enough to a solution to ask for the certificate, when no step makes progress from it. */
    public boolean isNearMinimum() {
        return firstOrder.isNearlyFirstOrder() || (firstOrder.isFeasible() && secondOrder.modelIsAtMinimum());
    }

    /** Returns whether the certificate passes a point that noise, or the rows' round-off, keeps from the search's own test. */
    public boolean isMinimumWithinNoise() {
        boolean isNear =
                firstOrder.isNoisy() || firstOrder.residuals().error() <= evaluator.tolerances.reducedOptimality();
        return isNear && certifier.judge().passed() && !leavesSaddle();
    }

    /** Returns whether a certified point is above a feasible one's objective, in the user's units, by more than the tolerances explain. */
    public boolean isAbove(double objective) {
        double rise = iterate.current().objective - objective / evaluator.scaling.objective();
        for (int i = 0; rise > 0 && i < iterate.multipliers().length; i++) {
            rise -= Math.abs(iterate.multipliers()[i]) * evaluator.violation.allowedExcess(i);
        }
        return rise > leastGain();
    }

    /** Returns the ending that a ruling allows. */
    public Ending endingOf(Ruling ruling) {
        if (!ruling.passed()) {
            boolean isNoisy = ruling.isLimitedByNoise() || firstOrder.isNoisy();
            return Objects.requireNonNullElse(
                    isNoisy ? diagnose() : null,
                    ruling.isLimitedByNoise() ? Ending.LOST_IN_NOISE : Ending.refused(ruling));
        }
        if (ruling.isLimitedByNoise()
                || (!scales.isOverruled() && firstOrder.residuals().uncertainty() > evaluator.tolerances.optimality)) {
            return Ending.LIMITED_BY_NOISE;
        }
        boolean isFirstOrder = firstOrder.residuals().error() <= evaluator.tolerances.optimality;
        return isFirstOrder && ruling.verdict() == Verdict.OPTIMAL ? Ending.OPTIMAL : Ending.REDUCED_ACCURACY;
    }

    /** Returns whether the radius has collapsed at a point that is no solution. */
    public boolean suspectsFunctions() {
        double least = evaluator.missing == null ? SUSPICIOUS_RADIUS : SUSPICIOUS_FOR_DIFFERENCES;
        if (subproblems.radius.value() > least) {
            return false;
        }
        // A unit that was guessed far too large makes the radius small too, but leaves the steps long.
        double[] x = iterate.current().x;
        for (int j = 0; j < x.length; j++) {
            double size = Math.max(Math.abs(x[j]), 1 / evaluator.scaling.variables[j]);
            if (Math.abs(subproblems.step.direction()[j]) > SHORT_STEP * least * size) {
                return false;
            }
        }
        return !isNearMinimum();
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

    /**
     * Returns whether a solution is a vertex or no better than the start, in a problem that does not look convex from there. Other vertices may then be lower
     * minima. A Lagrangian with no curvature at all, as where every product has a factor 0, shows nothing of convexity.
     */
    public boolean isVertexOfMany() {
        Structure structure = evaluator.structure;
        Bounds bounds = evaluator.bounds;
        Point point = iterate.current();
        double near = evaluator.tolerances.reducedFeasibility();
        int active = countNear(point.x, bounds.variableLower, bounds.variableUpper, near)
                + countNear(point.constraints, bounds.rowLower, bounds.rowUpper, near);
        if ((active < point.x.length && divergence.hasMoved(certifier.lastAllowedGap()))
                || !bounds.hasInequalities()
                || hasNoObjective()) {
            return false;
        }
        for (int i = 0; i < point.constraints.length; i++) {
            if (bounds.rowLower[i] == bounds.rowUpper[i] && !structure.isLinearRow[i]) {
                return true;
            }
        }
        return subproblems.trueCurvature(false).maxAbs() == 0
                ? !structure.isQuadraticProgram()
                : !secondOrder.hessianIsConvex();
    }

    private static int countNear(double[] values, double[] lower, double[] upper, double near) {
        int count = 0;
        for (int k = 0; k < values.length; k++) {
            count += Vectors.smaller(values[k] - lower[k], upper[k] - values[k]) <= near ? 1 : 0;
        }
        return count;
    }

    public boolean hasNoObjective() {
        return evaluator.structure.objectiveShape == Shape.LINEAR && Vectors.maxAbs(iterate.current().gradient) == 0;
    }
}
