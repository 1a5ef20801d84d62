package io.sqp4j.core.service;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result.Count;
import io.sqp4j.SolveRequest;
import io.sqp4j.core.assembly.Assembly;
import io.sqp4j.core.form.Form;
import io.sqp4j.core.form.Forms;
import io.sqp4j.core.kkt.KktStorage;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.qp.QpBuilder;
import io.sqp4j.core.qp.QpSolution;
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
        try {
            return isProgram ? solvePrograms(options, statistics) : takeBarrierSteps(options, statistics);
        } catch (SolveAborted interrupted) {
            // The interrupt stays set, for the solve to report.
            return 0;
        }
    }

    private static long takeBarrierSteps(Options options, Statistics statistics) {
        Budget budget = new Budget();
        Form form = new Forms(new Tiny(), 1, false).unformed();
        Assembly parts = new Assembly(form, options, Backends.of(options), statistics, budget, new Assembly.Stages());
        for (int steps = STEPS_PER_SOLVE; steps <= STEPS; steps += STEPS_PER_SOLVE) {
            budget.start(System.nanoTime(), options.with(Option.MAX_ITERATIONS, steps));
            parts.search.solve(SolveRequest.cold(), SolveRequest.cold(), false);
        }
        parts.storage.close();
        return statistics.get(Count.ITERATIONS);
    }

    /** Minimises x² + y² subject to x ≥ 0, y ≥ 0 and x + y ≥ 1. */
    private static long solvePrograms(Options options, Statistics statistics) {
        SymmetricMatrix hessian = new SymmetricMatrix(new SparseRows(2, new int[] {0, 1, 2}, new int[] {0, 1}));
        hessian.shift(2);
        SparseRows jacobian = new SparseRows(2, new int[] {0, 2}, new int[] {0, 1});
        Arrays.fill(jacobian.values, 1);
        QpBuilder builder = new QpBuilder(hessian, jacobian);
        builder.begin(jacobian, 0, options.get(Option.TOLERANCE));
        for (int i = 0; i < 3; i++) {
            builder.setBounds(i, i < 2 ? 0 : 1, Double.POSITIVE_INFINITY);
        }
        Budget budget = new Budget();
        try (KktStorage storage = new KktStorage(options, Backends.of(options), budget, statistics)) {
            KktSystem system = new KktSystem(hessian, jacobian, storage, statistics, budget);
            InteriorSolver solver = new InteriorSolver(builder.program(), system, statistics);
            for (int solves = 0; solves < STEPS && statistics.get(Count.QP_ITERATIONS) < STEPS; solves++) {
                solver.solve(builder.program(), new QpSolution(2, 1));
            }
        }
        return statistics.get(Count.QP_ITERATIONS);
    }

    /** Minimises x⁸, which takes many steps, subject to x - y = 0, x + y ≤ 9 and y ≥ -1. */
    private static final class Tiny implements Problem {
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

        @Override
        public double objective(double[] x) {
            return Math.pow(x[0], 8);
        }

        @Override
        public void gradient(double[] x, double[] gradient) {
            gradient[0] = 8 * Math.pow(x[0], 7);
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
            values[0] = objectiveWeight * 56 * Math.pow(x[0], 6);
        }
    }
}
