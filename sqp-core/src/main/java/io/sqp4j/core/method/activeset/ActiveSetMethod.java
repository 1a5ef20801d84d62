package io.sqp4j.core.method.activeset;

import io.sqp4j.core.certificate.Judge;
import io.sqp4j.core.certificate.SecondOrderCheck;
import io.sqp4j.core.certificate.StoppingTest;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.method.Method;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.method.Progress.Kind;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.MissingDerivatives;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.Subproblems;
import io.sqp4j.core.step.TrustRadius;
import org.jspecify.annotations.Nullable;

/** Solves a quadratic subproblem for a step, and has a globalisation accept it. It finishes every attempt. */
public final class ActiveSetMethod implements Method {
    private final Iterate iterate;
    private final Subproblems subproblems;
    private final StepMethod steps;
    private final Globalization globalization;
    private final StoppingTest firstOrder;
    private final SecondOrderCheck secondOrder;
    private final @Nullable MissingDerivatives missing;
    private final TrustRadius radius;
    private final Step step;
    private final Progress accepted;
    private boolean hasStep;

    public ActiveSetMethod(
            Evaluator evaluator,
            Iterate iterate,
            Subproblems subproblems,
            StepMethod steps,
            Globalization globalization,
            Judge judge) {
        this.iterate = iterate;
        this.subproblems = subproblems;
        this.steps = steps;
        this.globalization = globalization;
        firstOrder = judge.firstOrder;
        secondOrder = judge.secondOrder;
        missing = evaluator.missing;
        radius = subproblems.radius;
        step = subproblems.step;
        accepted = Progress.ACCEPTED.with(step.solution);
    }

    @Override
    public Progress enter() {
        if (!globalization.needsStartMultipliers() || Vectors.maxAbs(iterate.multipliers()) > 0) {
            return Progress.READY;
        }
        QpSolution estimate = subproblems.estimateMultipliers();
        return firstOrder.isImprovedBy(estimate.multipliers) ? Progress.READY.with(estimate) : Progress.READY;
    }

    @Override
    public void begin() {
        globalization.begin();
    }

    @Override
    public Progress propose(Goal goal) {
        boolean wasFirstOrder = firstOrder.isFirstOrder();
        // Negative curvature needs a trust region, even in a method that otherwise has none.
        double within = goal == Goal.NEGATIVE_CURVATURE ? radius.value() : globalization.radius();
        hasStep = steps.compute(within, radius.isFirm(), goal, step).hasStep();
        if (!hasStep) {
            return withoutStep(goal);
        }
        boolean isShownFirstOrder = firstOrder.isFirstOrderWith(step.solution.multipliers);
        if (!wasFirstOrder && !isShownFirstOrder) {
            return Progress.READY;
        }
        // A verdict needs verified differences, and true curvature for the multipliers that it rests on.
        boolean supportsVerdict =
                (missing == null || missing.isVerified()) && (wasFirstOrder || secondOrder.supportsVerdict(step));
        Progress proposal = Progress.of(
                !supportsVerdict
                        ? Kind.UNVERIFIED
                        : secondOrder.isWorthTrying(step, radius.value()) ? Kind.READY : Kind.STATIONARY);
        return isShownFirstOrder ? proposal.with(step.solution) : proposal;
    }

    private Progress withoutStep(Goal goal) {
        return switch (goal) {
            case NEGATIVE_CURVATURE -> Progress.of(Kind.STATIONARY);
            case SETTLED_MINIMUM -> Progress.of(Kind.TOO_COSTLY);
            case MINIMUM -> firstOrder.isFeasible() ? Progress.READY : Progress.handOver(Rule.RESTORATION);
        };
    }

    @Override
    public Progress attempt() {
        if (!hasStep) {
            // The zero step is feasible, so the subproblem was too hard; a smaller one is easier.
            radius.shrinkAfterFailure();
            return Progress.after(radius);
        }
        secondOrder.beforeAttempt(step, globalization.radius(), firstOrder.isFirstOrder());
        Progress progress = globalization.attempt(step);
        subproblems.hessian.noteStep(progress.isAccepted() && step.solution.fraction == 1);
        return progress.isAccepted() ? accepted : progress;
    }

    /** The Hessian learns last, since the loop may have replaced the step's multipliers. */
    @Override
    public Progress next(Progress last) {
        if (last.isAccepted()) {
            subproblems.hessian.update(iterate.previous(), iterate.current(), 1, iterate.multipliers());
        }
        return Progress.READY;
    }

    @Override
    public Step step() {
        return step;
    }

    @Override
    public double radius() {
        return globalization.radius();
    }

    @Override
    public void clearFilter() {
        globalization.forgetPoints();
    }
}
