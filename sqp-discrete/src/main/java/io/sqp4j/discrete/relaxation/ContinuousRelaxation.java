package io.sqp4j.discrete.relaxation;

import io.sqp4j.Option;
import io.sqp4j.SolveRequest;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.discrete.form.Domain;
import io.sqp4j.discrete.lift.Analysis;
import io.sqp4j.discrete.lift.Box;
import io.sqp4j.discrete.nlp.Answer;
import io.sqp4j.discrete.nlp.Subproblems;
import org.jspecify.annotations.Nullable;

/** The user's problem within a node's bounds, solved by SQP from the parent's solution. */
public final class ContinuousRelaxation implements Relaxation {
    /** A warm node that takes longer is lost, and branching on is cheaper than waiting. */
    private static final int NODE_ITERATIONS = 100;

    private final Analysis analysis;
    private final Subproblems subproblems;
    private final SolveRequest rootStart;
    private final boolean isConvex;
    private double bound;
    private long work;
    private double[] values = {};
    private @Nullable WarmStart end;

    public ContinuousRelaxation(Analysis analysis, Subproblems subproblems, SolveRequest rootStart, boolean isConvex) {
        this.analysis = analysis;
        this.subproblems = subproblems;
        this.rootStart = rootStart;
        this.isConvex = isConvex;
    }

    @Override
    public Outcome solve(Domain domain, @Nullable WarmStart start, double cutoff, Purpose purpose) {
        Box box = analysis.switches.boxOf(domain);
        if (box == null) {
            return Outcome.INFEASIBLE;
        }
        SolveRequest request =
                start == null ? rootStart : SolveRequest.warm(start).withLimit(Option.MAX_ITERATIONS, NODE_ITERATIONS);
        long before = subproblems.work();
        // Only on a convex problem is the dual bound of an iterate a reason to stop early.
        Answer answer = subproblems.solve(
                box,
                purpose == Purpose.DIVE ? request.withEffort(SolveRequest.Effort.NONE) : request,
                isConvex ? cutoff : Double.POSITIVE_INFINITY);
        work += subproblems.work() - before;
        bound = answer.status.isSolved()
                ? answer.objective
                : answer.status == Status.CUT_OFF ? cutoff : Double.NEGATIVE_INFINITY;
        end = start;
        if (answer.status == Status.INFEASIBLE || answer.status == Status.CUT_OFF || bound >= cutoff) {
            return answer.status == Status.INFEASIBLE ? Outcome.INFEASIBLE : Outcome.CUT_OFF;
        }
        if (answer.objective == Double.POSITIVE_INFINITY) {
            return Outcome.FAILED;
        }
        values = analysis.switches.columnsAt(
                answer.start().point(), answer.constraintValues, domain, analysis.form.tolerance);
        if (answer.status == Status.UNBOUNDED) {
            return Outcome.UNBOUNDED;
        }
        // A feasible point that is no solution gives no bound, but still shows where to branch.
        end = answer.end;
        return Outcome.SOLVED;
    }

    @Override
    public double bound() {
        return bound;
    }

    @Override
    public double[] values() {
        return values;
    }

    @Override
    public @Nullable WarmStart warmStart() {
        return end;
    }

    @Override
    public long work() {
        return work;
    }

    @Override
    public Relaxation copyFor(Subproblems others) {
        return new ContinuousRelaxation(analysis, others, rootStart, isConvex);
    }
}
