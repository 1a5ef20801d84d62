package io.sqp4j.discrete.nlp;

import io.sqp4j.Option;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.discrete.lift.Analysis;
import io.sqp4j.discrete.lift.Box;
import io.sqp4j.discrete.lift.Statement;
import io.sqp4j.spi.support.ModelAccess;
import io.sqp4j.spi.support.ModelAlgebra;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One thread's solver for the user's problem within a box. */
public final class Subproblems implements AutoCloseable {
    /** The work of a solve's frame and of one factorisation, for each entry of the problem, in the units of the simplex method. */
    private static final int WORK_OF_SOLVE = 1500;

    private static final int WORK_OF_FACTORS = 200;

    public final Tally tally = new Tally();

    private final Analysis analysis;
    private final Statement statement;
    private final Solver solver;
    private final Limits limits;
    private final double tolerance;
    private final ModelAlgebra.Relaxed relaxed;

    /** Null for callbacks, and for a model whose kinks only its own form can solve. */
    private final Reduction.@Nullable Whole whole;

    private @Nullable PreparedProblem prepared;
    private long work;

    public Subproblems(Analysis analysis, Solver solver, Limits limits) {
        this.analysis = analysis;
        this.solver = solver;
        this.limits = limits;
        statement = analysis.statement;
        tolerance = solver.options().get(Option.FEASIBILITY_TOLERANCE);
        relaxed = relax(statement);
        ModelAccess access = relaxed.problem().capability(ModelAccess.class).orElse(null);
        boolean needsSquares = solver.options().get(Option.HESSIAN) == Option.Hessian.GAUSS_NEWTON;
        whole = access == null || access.hasKinks() || needsSquares ? null : new Reduction.Whole(relaxed.problem());
    }

    /** Returns the user's problem without its decisions, to be given other bounds. */
    public static ModelAlgebra.Relaxed relax(Statement statement) {
        return statement.algebra == null ? Restriction.of(statement) : statement.algebra.relax();
    }

    /** Returns a solver that prepares for no longer than is left. */
    public static Solver within(Solver solver, double seconds) {
        return seconds == solver.options().get(Option.TIME_LIMIT)
                ? solver
                : Solver.create(solver.options().with(Option.TIME_LIMIT, Math.max(seconds, Double.MIN_NORMAL)));
    }

    public long work() {
        return work;
    }

    /** Solves from the start of a request, which is in the terms of the whole problem. The cutoff is in those of the search. */
    public Answer solve(Box box, SolveRequest start, double cutoff) {
        if (limits.mustStop()) {
            return Answer.without(Status.CANCELLED, box);
        }
        if (whole == null) {
            relaxed.setBounds(box.lower, box.upper);
            prepared = prepared == null ? within(solver, limits.secondsLeft()).prepare(relaxed.problem()) : prepared;
            Result result =
                    count(prepared.run(limited(start, start, cutoff)), statement.variables + statement.constraints);
            return hasPoint(result)
                    ? new Answer(
                            analysis.checked(result.status()),
                            objectiveOf(result),
                            endOf(result),
                            result.constraintValues(),
                            box)
                    : Answer.without(result.status(), box);
        }
        Presolve presolve = new Presolve(box, analysis.linearRows, tolerance / 2);
        work += 100L * whole.jacobian.size() + 10L * whole.hessian.size();
        if (!presolve.run()) {
            return Answer.without(Status.INFEASIBLE, box);
        }
        Reduction reduction = new Reduction(whole, presolve, tolerance);
        SolveRequest reduced = start.warmStart().isPresent()
                ? SolveRequest.warm(reduction.reduce(start.warmStart().get()))
                : start.point().map(x -> SolveRequest.cold(reduction.reduce(x))).orElse(start);
        int size = reduction.variableCount()
                + reduction.constraintCount()
                + (reduction.jacobianPattern().size()
                                + reduction.hessianPattern().size())
                        / 4;
        Result result = count(solver.run(reduction, limited(reduced, start, cutoff)), size);
        if (!hasPoint(result)) {
            return Answer.without(result.status(), box);
        }
        WarmStart end = reduction.restore(result.point(), finite(result.multipliers()));
        double[] values = new double[statement.constraints];
        whole.problem.constraints(end.point(), values);
        return new Answer(analysis.checked(result.status()), objectiveOf(result), end, values, box);
    }

    /** Solves another problem within the limits, and counts the work. */
    Result solveOther(Problem problem, SolveRequest start) {
        return count(
                solver.run(problem, limited(start, start, Double.POSITIVE_INFINITY)),
                problem.variableCount() + problem.constraintCount());
    }

    private SolveRequest limited(SolveRequest start, SolveRequest settings, double cutoff) {
        SolveRequest request = start.withEffort(settings.effort())
                .withListener(iteration -> !limits.isCancelled())
                .withLimit(Option.TIME_LIMIT, Math.max(limits.secondsLeft(), Double.MIN_NORMAL))
                .withLimit(
                        Option.MAX_ITERATIONS,
                        Math.min(
                                settings.limits().get(Option.MAX_ITERATIONS),
                                solver.options().get(Option.MAX_ITERATIONS)));
        return cutoff < Double.POSITIVE_INFINITY ? request.withCutoff(statement.sign * cutoff) : request;
    }

    private Result count(Result result, int size) {
        tally.add(result);
        long steps = result.count(Result.Count.FACTORIZATIONS)
                + result.iterations()
                + result.count(Result.Count.QP_ITERATIONS) / 4;
        work += (size + 20L) * (WORK_OF_SOLVE + WORK_OF_FACTORS * steps);
        return result;
    }

    private static boolean hasPoint(Result result) {
        return Double.isFinite(result.objective()) && result.status() != Status.INFEASIBLE;
    }

    private double objectiveOf(Result result) {
        return result.status().isSolved() || result.violations().isEmpty()
                ? statement.sign * result.objective()
                : Double.POSITIVE_INFINITY;
    }

    private static WarmStart endOf(Result result) {
        return result.status().isSolved()
                ? result.warmStart()
                : WarmStart.of(result.point(), finite(result.multipliers()), finite(result.boundMultipliers()));
    }

    private static double[] finite(double[] values) {
        Arrays.setAll(values, k -> Double.isFinite(values[k]) ? values[k] : 0);
        return values;
    }

    @Override
    public void close() {
        if (prepared != null) {
            prepared.close();
        }
    }
}
