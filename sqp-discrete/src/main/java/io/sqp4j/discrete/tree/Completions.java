package io.sqp4j.discrete.tree;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.SolveRequest;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.discrete.form.Domain;
import io.sqp4j.discrete.lift.Analysis;
import io.sqp4j.discrete.lift.Box;
import io.sqp4j.discrete.nlp.Answer;
import io.sqp4j.discrete.nlp.Subproblems;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One thread's way from whole values of the integer columns to a solution with them fixed, and the best that it knows. */
public final class Completions {
    /** What was found for one assignment, and how often it has come up. */
    private static final class Visit {
        int count;
        Status status = Status.CANCELLED;
        boolean hadLastChance;
    }

    /** What is known of so many assignments is kept, which takes a few megabytes at most. */
    private static final int MOST_REMEMBERED_VALUES = 1 << 20;

    /** A solve from a point of the relaxation that takes longer is lost. */
    private static final int ITERATIONS = 150;

    /** About where doubles stop telling neighbouring integers apart. */
    private static final double OUT_OF_SIGHT = 1e15;

    public final Subproblems subproblems;
    public Incumbent incumbent;
    final boolean isConvex;

    private final Analysis analysis;
    private final Options options;

    private final int[] integers;
    private final Domain domain;
    private long work;
    private final Map<DoubleBuffer, Visit> visits = new HashMap<>();

    /** The point that the last call found, whether or not it was the best. */
    double @Nullable [] lastPoint;

    public Completions(
            Analysis analysis, Subproblems subproblems, Options options, boolean isConvex, Incumbent incumbent) {
        this.analysis = analysis;
        this.subproblems = subproblems;
        this.options = options;
        this.isConvex = isConvex;
        this.incumbent = incumbent;
        integers = analysis.form.integerColumns();
        domain = new Domain(analysis.form);
    }

    Completions copyFor(Subproblems others) {
        return new Completions(analysis, others, options, isConvex, incumbent);
    }

    /** Tries a point of the user's problem, with its decisions rounded. */
    public void tryStart(double[] start) {
        double[] x = analysis.statement.inside(start);
        double[] columns =
                analysis.switches.columnsAt(x, analysis.statement.constraintsAt(x), domain, analysis.form.tolerance);
        complete(columns, null, false);
    }

    /**
     * Solves with the integer columns fixed at the nearest whole numbers, and returns whether that settles them. Without
     * convexity other starts can do better, so an assignment is solved again each time its visits have doubled.
     *
     * @param isLastChance whether the search has nothing left to branch on, so that every effort is due
     */
    boolean complete(double[] columns, @Nullable WarmStart start, boolean isLastChance) {
        lastPoint = null;
        double[] rounded = columns.clone();
        double[] key = new double[integers.length];
        for (int k = 0; k < key.length; k++) {
            key[k] = domain.rangeOf(integers[k]).clamp(Math.rint(columns[integers[k]])) + 0.0;
            rounded[integers[k]] = key[k];
        }
        if ((long) visits.size() * (key.length + 16) > MOST_REMEMBERED_VALUES) {
            visits.clear();
        }
        Visit visit = visits.computeIfAbsent(DoubleBuffer.wrap(key), first -> new Visit());
        boolean isDue = Integer.bitCount(++visit.count) == 1;
        boolean isSettled =
                (isLastChance && !visit.hadLastChance) ? settles(visit.status) : Answer.isConclusive(visit.status);
        if (isSettled ? !isConvex && isDue : isDue || isLastChance) {
            visit.hadLastChance |= isLastChance;
            long before = subproblems.work();
            visit.status = solve(rounded, start, isLastChance);
            work += subproblems.work() - before;
        }
        return Answer.isConclusive(visit.status);
    }

    /** Returns whether the status of a quick solve may close a node. No proof rests on its failure to reach the constraints. */
    private boolean settles(Status status) {
        return Answer.isConclusive(status) && !(isConvex && status == Status.INFEASIBLE);
    }

    private Status solve(double[] columns, @Nullable WarmStart start, boolean isLastChance) {
        boolean isFeasible = true;
        for (int j : integers) {
            isFeasible &= domain.restrict(j, columns[j], columns[j]);
        }
        Box box = isFeasible && domain.propagate() ? analysis.switches.boxOf(domain) : null;
        domain.undo(0);
        if (box == null) {
            return Status.INFEASIBLE;
        }
        SolveRequest cold = SolveRequest.cold(Arrays.copyOf(columns, analysis.statement.variables));
        SolveRequest quick = (start == null ? cold : SolveRequest.warm(start))
                .withEffort(SolveRequest.Effort.NONE)
                .withLimit(Option.MAX_ITERATIONS, ITERATIONS);
        Answer answer = offer(subproblems.solve(box, quick, Double.POSITIVE_INFINITY), columns);
        if (isLastChance && !settles(answer.status)) {
            answer = offer(subproblems.solve(box, cold, Double.POSITIVE_INFINITY), columns);
        }
        return answer.status;
    }

    private Answer offer(Answer answer, double[] columns) {
        if (answer.objective < Double.POSITIVE_INFINITY) {
            lastPoint = answer.start().point();
            incumbent = incumbent.orBetter(Incumbent.of(answer, columns, options, analysis));
        }
        return answer;
    }

    /**
     * Tries a point that the relaxation has followed out of sight. If the integers have gone with it and are still feasible, and the
     * objective has kept falling, the problem is unbounded although no assignment's own is.
     */
    void completeRay(double[] columns) {
        complete(columns, null, false);
        Answer best = incumbent.answer();
        double[] at = incumbent.columns();
        if (best != null
                && best.objective < -OUT_OF_SIGHT
                && Arrays.stream(integers).anyMatch(j -> Math.abs(at[j]) > OUT_OF_SIGHT)) {
            incumbent = Incumbent.of(best.asUnbounded(), at, options, analysis);
        }
    }

    long work() {
        return work + domain.work();
    }
}
