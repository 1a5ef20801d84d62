package io.sqp4j.core.fit;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.core.kkt.KktStorage;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The inverse of a Hessian H along the active rows C, by the factors of [H Cᵀ; C 0]. Everything is in the {@link #units}.
 *
 * <p>Round-off in H hides the directions of least curvature. Inverse iteration finds them, and one variable is held for each, so
 * that the factors are accurate. {@link WeakDirections} supplies the rest.
 */
final class ReducedHessian {
    /** The Java back end holds nothing that must be closed, so the factors can live as long as a covariance. */
    private static final Options OPTIONS =
            Options.defaults().with(Option.BACKEND, "java").with(Option.THREADS, 1);

    /** Shifts that make a singular H definite, as fractions of the curvature that is weak. */
    private static final double[] SHIFTS = {0, 1e-3, 0.03, 0.5};

    /** Elimination among the probes leaves their round-off, so a round stops at this fraction of the longest. */
    private static final double PROBE_RANGE = 1e-6;

    private static final int MOST_PROBES = 128;

    private static final double REFINEMENT_TARGET = 1e-15;

    /**
     * The rows' regularisation acts as noise on each step of a recurrence, and adds up along it. Given as the typical curvature, this
     * makes H small beside the rows, and that noise with it.
     */
    private static final double HEAVY_ROWS = 1e7;

    /** A variance below this fraction of a free variable's is that of something fixed, and has no digits to lose. */
    private static final double LEAST_VARIANCE = 1e-20;

    /** A solve has failed if its relative residual is larger, or the error that this causes in a variance. */
    private static final double MOST_RESIDUAL = 1e-4;

    /** Rows are dependent if the square of a singular value is below this. */
    private static final double DEPENDENT = 1e-13;

    /** A row is in a dependence if either of two random vectors has more in it after projection, but once in some 10⁸ times. */
    private static final double IN_DEPENDENCE = 1e-4;

    /** A trace is summed exactly over up to this many rows, and beyond that estimated from as many samples (Hutchinson, 1989). */
    private static final int TRACE_TERMS = 1024;

    final double[] units;
    final SymmetricMatrix hessian;
    final SparseRows rows;

    /** The variables that are held for weak directions. */
    final List<Integer> leaders = new ArrayList<>();

    /** The free variables that enter neither H nor C. */
    final boolean[] isUnused;

    /** Whether H is positive semidefinite along the rows. If not, there are no factors. */
    final boolean isConvex;

    private final KktSystem system;
    private final SplittableRandom random = new SplittableRandom(0);
    private final double weak;

    /** Factors the system. A direction is weak below the given curvature, where that of each variable is 1. */
    ReducedHessian(SymmetricMatrix unscaled, ActiveSet active, double weak, Statistics statistics, Budget budget) {
        this.weak = weak;
        units = active.units();
        rows = active.scaledRows(units);
        SparseRows lower = unscaled.lower.withSamePattern();
        for (int i = 0; i < units.length; i++) {
            for (int k = lower.rowStart[i]; k < lower.rowStart[i + 1]; k++) {
                int j = lower.column[k];
                lower.values[k] =
                        active.isHeld[i] || active.isHeld[j] ? 0 : unscaled.lower.values[k] * units[i] * units[j];
            }
        }
        hessian = new SymmetricMatrix(lower);
        KktStorage storage = new KktStorage(OPTIONS, Backends.of(OPTIONS), budget, statistics);
        system = new KktSystem(hessian, rows, storage, statistics, budget);
        double[] entries = new double[units.length];
        hessian.rowMaxima(entries);
        for (int k = 0; k < rows.values.length; k++) {
            entries[rows.column[k]] += Math.abs(rows.values[k]);
        }
        isUnused = new boolean[units.length];
        for (int j = 0; j < units.length; j++) {
            isUnused[j] = entries[j] == 0 && !active.isHeld[j];
            system.diagonal[j] = entries[j] == 0 ? KktSystem.LEFT_OUT : 0;
        }
        isConvex = holdWeakVariables();
    }

    /** Returns the step and then the multipliers for a force on the variables. They are NaN if the solve fails. */
    double[] solve(double[] rightSide) {
        // With no rows the factors are backward stable, and refinement in the same precision adds no digit.
        return solve(rightSide, rows.rowCount == 0 ? MOST_RESIDUAL : REFINEMENT_TARGET);
    }

    private double[] solve(double[] rightSide, double target) {
        double[] solution = padded(rightSide);
        if (!(system.solve(solution, target) <= MOST_RESIDUAL && isAccurate(rightSide, solution))) {
            Arrays.fill(solution, Double.NaN);
        }
        return solution;
    }

    /** The variance gᵀz errs by the rows' residuals times their multipliers, which a long recurrence makes large. */
    private boolean isAccurate(double[] force, double[] solution) {
        double error = 0;
        for (int i = 0; i < rows.rowCount; i++) {
            error += solution[units.length + i] * rows.rowDot(i, solution);
        }
        double variance = Vectors.dot(force, 0, solution, units.length);
        return Math.abs(error) <= MOST_RESIDUAL * Math.abs(variance) + LEAST_VARIANCE * Vectors.dot(force, force);
    }

    /** Overwrites a residual of the equations with its correction. */
    void correct(double[] residual) {
        system.solveRoughly(residual);
    }

    /** Returns the response to a random force. Only what the rows fix does not move, once refinement has run its course. */
    double[] randomResponse() {
        return solve(random.doubles(units.length, -1, 1).toArray(), 0);
    }

    /** Returns whether there are factors, and they serve. */
    boolean canSolve() {
        return isConvex && !Double.isNaN(randomResponse()[0]);
    }

    /** Returns the number of independent directions that the factors cover. */
    int rank() {
        int free = (int) IntStream.range(0, units.length)
                .filter(j -> system.diagonal[j] == 0)
                .count();
        return Math.max(0, free - rows.rowCount + dependentRows());
    }

    /** With -δ on the rows' diagonal, δ times their block of the inverse projects onto their dependences. This is its trace. */
    private int dependentRows() {
        if (rows.rowCount == 0) {
            return 0;
        }
        Arrays.fill(system.diagonal, units.length, system.diagonal.length, DEPENDENT);
        double trace = factor(0) ? traceOver(rowsInDependences()) : 0;
        Arrays.fill(system.diagonal, units.length, system.diagonal.length, 0);
        factor(0);
        return (int) Math.round(trace);
    }

    private int[] rowsInDependences() {
        double[] one = projected(random.doubles(rows.rowCount, -1, 1).toArray());
        double[] other = projected(random.doubles(rows.rowCount, -1, 1).toArray());
        return IntStream.range(0, rows.rowCount)
                .filter(i -> Math.abs(one[i]) + Math.abs(other[i]) > IN_DEPENDENCE)
                .toArray();
    }

    private double traceOver(int[] involved) {
        boolean isExact = involved.length <= TRACE_TERMS;
        double trace = 0;
        double[] sample = new double[rows.rowCount];
        for (int term = 0; term < Math.min(involved.length, TRACE_TERMS); term++) {
            for (int k = 0; k < involved.length; k++) {
                sample[involved[k]] = isExact ? (k == term ? 1 : 0) : random.nextBoolean() ? 1 : -1;
            }
            double[] part = projected(sample);
            trace += Vectors.dot(part, part);
        }
        return isExact ? trace : trace / TRACE_TERMS;
    }

    private double[] projected(double[] byRow) {
        double[] vector = new double[system.diagonal.length];
        System.arraycopy(byRow, 0, vector, units.length, byRow.length);
        system.solve(vector, MOST_RESIDUAL);
        double[] part = Arrays.copyOfRange(vector, units.length, vector.length);
        Vectors.scale(DEPENDENT, part);
        return part;
    }

    private boolean holdWeakVariables() {
        for (int probes = 2; ; probes = Math.min(MOST_PROBES, 2 * probes)) {
            int tried = 0;
            while (tried < SHIFTS.length && !factor(SHIFTS[tried] * weak)) {
                tried++;
            }
            if (tried == SHIFTS.length || !holdsMore(probes)) {
                return tried == 0;
            }
        }
    }

    private boolean factor(double shift) {
        system.relax();
        return system.factor(rows, shift, rows.rowCount == 0 ? 1 : HEAVY_ROWS);
    }

    /** Two steps of inverse iteration lengthen a vector only along weak directions. Pivoting picks a variable from each. */
    private boolean holdsMore(int count) {
        List<double[]> probes = new ArrayList<>();
        for (int k = 0; k < count; k++) {
            probes.add(amplified(amplified(random.doubles(units.length, -1, 1).toArray())));
        }
        int before = leaders.size();
        double least = 1;
        while (!probes.isEmpty()) {
            double[] lengths = probes.stream()
                    .mapToDouble(probe -> Math.sqrt(Vectors.dot(probe, probe)))
                    .toArray();
            int longest = placeOfLargest(lengths);
            if (!(lengths[longest] > least)) {
                break;
            }
            least = Math.max(least, PROBE_RANGE * lengths[longest]);
            double[] pivot = probes.remove(longest);
            int leader = placeOfLargest(pivot);
            leaders.add(leader);
            system.diagonal[leader] = KktSystem.LEFT_OUT;
            probes.forEach(probe -> Vectors.addScaled(-probe[leader] / pivot[leader], pivot, probe));
        }
        return leaders.size() > before;
    }

    private double[] amplified(double[] force) {
        double[] vector = padded(force);
        Vectors.scale(weak, vector);
        system.solveRoughly(vector);
        return Arrays.copyOf(vector, units.length);
    }

    private double[] padded(double[] vector) {
        return Arrays.copyOf(vector, system.diagonal.length);
    }

    static int placeOfLargest(double[] values) {
        int place = 0;
        for (int k = 1; k < values.length; k++) {
            place = Math.abs(values[k]) > Math.abs(values[place]) ? k : place;
        }
        return place;
    }
}
