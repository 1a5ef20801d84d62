package io.sqp4j.core.service;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result.Count;
import io.sqp4j.SolveRequest;
import io.sqp4j.core.assembly.Assembly;
import io.sqp4j.core.form.Form;
import io.sqp4j.core.form.Forms;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.qp.interior.InteriorSolver;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.core.run.Statistics;
import java.util.Arrays;
import java.util.Set;

/**
 * Takes interior steps on a tiny problem before a JVM's first large one. HotSpot interprets a loop for 60,000 turns, but for only
 * 2,000 once its method has been called 100 times. An iteration calls each of some sixty loops once, so without this a first solve
 * is interpreted nearly throughout. No result depends on it.
 */
final class Priming {
    /** A system property that is no part of the API. A launcher whose flags have loops compiled early sets it. */
    private static final String SWITCH = "io.sqp4j.core.unprimed";

    /** HotSpot looks at the number of calls after every 128. */
    private static final int STEPS = 135;

    /** A solve is cut short, since its verdict would load classes that few solves need. */
    private static final int STEPS_PER_SOLVE = 15;

    /** The steps take about 20 ms. With fewer variables and rows they save less, and under a shorter limit they risk too much. */
    private static final int SMALLEST_PROBLEM = 500;

    private static final double SHORTEST_LIMIT = 1;

    // A race at worst has two threads do the work.
    private static volatile boolean hasPrimedBarrier;
    private static volatile boolean hasPrimedPrograms;

    private Priming() {}

    /** Primes the method that a problem is likely to take, unless that has been done or would not pay. */
    static void before(Structure structure, double seconds) {
        boolean isProgram = structure.isQuadraticProgram();
        if ((isProgram ? hasPrimedPrograms : hasPrimedBarrier)
                || structure.variableCount + structure.constraintCount < SMALLEST_PROBLEM
                || !structure.hasHessian
                || seconds < SHORTEST_LIMIT
                || Boolean.getBoolean(SWITCH)) {
            return;
        }
        if (isProgram) {
            hasPrimedPrograms = true;
        } else {
            hasPrimedBarrier = true;
        }
        run(isProgram);
    }

    /** Returns how many steps it took. */
    static long run(boolean isProgram) {
        Options options = Options.defaults()
                .with(Option.STEP, Option.Step.BARRIER)
                .with(Option.KKT, Option.Kkt.SPARSE)
                .with(Option.THREADS, 1);
        Statistics statistics = new Statistics();
        statistics.events.mute();
        Budget budget = new Budget();
        Form form = new Forms(new Tiny(isProgram), 1, false).unformed();
        Assembly parts = new Assembly(form, options, Backends.of(options), statistics, budget, new Assembly.Stages());
        Count steps = isProgram ? Count.QP_ITERATIONS : Count.ITERATIONS;
        try {
            for (long before = -1; statistics.get(steps) > before && statistics.get(steps) < STEPS; ) {
                before = statistics.get(steps);
                if (isProgram) {
                    solveProgram(parts, statistics);
                } else {
                    budget.start(
                            System.nanoTime(), options.with(Option.MAX_ITERATIONS, (int) before + STEPS_PER_SOLVE));
                    parts.search.solve(SolveRequest.cold(), SolveRequest.cold(), false);
                }
            }
        } catch (SolveAborted interrupted) {
            // The interrupt stays set, for the solve to report.
        } finally {
            parts.storage.close();
        }
        return statistics.get(steps);
    }

    private static void solveProgram(Assembly parts, Statistics statistics) {
        parts.loop.position.reset(false);
        parts.loop.position.startAt(new double[2], new double[2], false, new double[2]);
        QuadraticProgram program =
                parts.subproblems.model.ofObjective(QuadraticProgram.WIDE_OPEN, false, QuadraticProgram.Goal.MINIMUM);
        new InteriorSolver(program, parts.subproblems.system, statistics).solve(program, new QpSolution(2, 2));
    }

    /** Minimises x² or x⁸, which takes many steps, subject to x - y = 0, x + y ≤ 9 and y ≥ -1. */
    private record Tiny(boolean isProgram) implements Problem {
        @Override
        public int variableCount() {
            return 2;
        }

        @Override
        public int constraintCount() {
            return 2;
        }

        @Override
        public Set<Derivative> derivatives() {
            return Set.of(Derivative.values());
        }

        @Override
        public Shape objectiveShape() {
            return isProgram ? Shape.QUADRATIC : Shape.NONLINEAR;
        }

        @Override
        public Shape constraintShape(int constraint) {
            return isProgram ? Shape.LINEAR : Shape.NONLINEAR;
        }

        @Override
        public void variableBounds(double[] lower, double[] upper) {
            lower[1] = -1;
        }

        @Override
        public void constraintBounds(double[] lower, double[] upper) {
            lower[0] = 0;
            upper[0] = 0;
            upper[1] = 9;
        }

        @Override
        public void start(double[] x) {
            x[0] = 4;
        }

        @Override
        public void typicalVariableSizes(double[] sizes) {
            Arrays.fill(sizes, 2);
        }

        private int power() {
            return isProgram ? 2 : 8;
        }

        @Override
        public double objective(double[] x) {
            return Math.pow(x[0], power());
        }

        @Override
        public void gradient(double[] x, double[] gradient) {
            gradient[0] = power() * Math.pow(x[0], power() - 1);
        }

        @Override
        public void constraints(double[] x, double[] values) {
            values[0] = x[0] - x[1];
            values[1] = x[0] + x[1];
        }

        @Override
        public void jacobian(double[] x, double[] values) {
            Arrays.fill(values, 1);
            values[1] = -1;
        }

        @Override
        public void hessian(double[] x, double objectiveWeight, double[] constraintWeights, double[] values) {
            values[0] = objectiveWeight * power() * (power() - 1) * Math.pow(x[0], power() - 2);
        }
    }
}
