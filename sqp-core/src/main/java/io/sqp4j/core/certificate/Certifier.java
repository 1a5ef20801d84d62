package io.sqp4j.core.certificate;

import io.sqp4j.Certificate.Objection;
import io.sqp4j.Certificate.Objection.Kind;
import io.sqp4j.Certificate.Verdict;
import io.sqp4j.Problem;
import io.sqp4j.core.certificate.Ruling.Fault;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.step.Subproblems;
import io.sqp4j.spi.support.Checkpoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Has the last word on a solution. Its ruling depends on the user's problem, the point, the multipliers and the tolerances, and on
 * nothing that a search has estimated. It computes in working units only because those are powers of two, which change no bit.
 */
public final class Certifier {
    /** A variable or a row objects if it has this fraction of the largest share in the gap. */
    private static final double NOTABLE_SHARE = 0.01;

    /** Solvers relax a bound of 1e-6 by a hundredth of itself. */
    private static final double OF_BOUND = 0.02;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final RowTest rows;
    private final Gap gap;

    /** The user's problem, if the evaluator's is a smooth form of it. */
    private final @Nullable Problem original;

    /** The rows' values in the user's own functions. A hidden row counts through those, and through the gap. */
    private double[] values = {};

    public Certifier(Evaluator evaluator, Iterate iterate, Subproblems subproblems, @Nullable Problem original) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.original = original;
        Problem own = original == null ? evaluator.structure.problem : original;
        rows = new RowTest(evaluator, own);
        gap = new Gap(evaluator, subproblems, iterate.current(), own.variableCount());
    }

    /** Judges the iterate. */
    public Ruling judge() {
        Point point = iterate.current();
        values = point.constraints;
        double hidden = original == null ? 0 : evaluateOriginal(original, point);
        if (!Double.isFinite((hidden + point.objective) * evaluator.scaling.objective())
                || Vectors.firstNonFinite(values) >= 0) {
            return Ruling.undefined("a function is not finite");
        }
        boolean holds = rows.measure(point, values);
        Checkpoint.reach();
        gap.measureLinearly(point, iterate.multipliers());
        if (!(hidden + gap.value() <= gap.allowed())) {
            gap.measureByNewton();
        }
        double whole = hidden + gap.value();
        boolean isClosed = whole <= gap.allowed();
        List<Objection> objections = new ArrayList<>(holds ? List.of() : violations());
        objections.addAll(isClosed ? List.of() : sharesInGap());
        Verdict verdict = holds && isClosed
                ? Verdict.OPTIMAL
                : rows.holdsNearly() && whole <= gap.allowedNearly() ? Verdict.REDUCED_ACCURACY : Verdict.REFUSED;
        Ruling ruling = new Ruling(verdict, whole * evaluator.scaling.objective(), List.copyOf(objections));
        if (!ruling.passed() || (evaluator.missing == null && evaluator.objectiveNoise() == 0)) {
            return ruling;
        }
        // No verdict by differences is better than their error.
        Verdict atWorst = gap.judgeDespiteErrors(point, iterate.multipliers());
        boolean isLimited = atWorst.compareTo(verdict) > 0
                || (atWorst != Verdict.OPTIMAL && evaluator.objectiveNoise() > gap.allowed());
        return !isLimited ? ruling : ruling.limitedByNoise(atWorst != Verdict.REFUSED);
    }

    /**
     * Returns the refusal of a point, given in the user's units, that is outside its bounds by more than reduced accuracy allows, or by much of
     * a small bound; otherwise null. The iterate is that point, moved inside.
     */
    public @Nullable Ruling judgeBounds(double[] x) {
        List<Fault> faults = new ArrayList<>();
        for (int j = 0; j < x.length; j++) {
            double inside = iterate.current().x[j] * evaluator.scaling.variables[j];
            double excess = Math.abs(x[j] - inside);
            double size = Math.max(Math.abs(inside), evaluator.tolerances.optimality);
            if (excess
                    > Math.min(evaluator.tolerances.reducedFeasibility(), inside == 0 ? 1 : OF_BOUND * size)
                            + Math.ulp(x[j])) {
                faults.add(new Fault(Kind.BOUND, j, evaluator.structure.problem.variableName(j), excess, ""));
            }
        }
        return faults.isEmpty() ? null : Ruling.refusing(faults);
    }

    /** Returns the refusal of the iterate because the trial point is lower. The variable that has moved most objects. */
    public Ruling refuteByTrial() {
        Problem own = original == null ? evaluator.structure.problem : original;
        double[] moves = new double[own.variableCount()];
        Arrays.setAll(moves, j -> Math.abs(iterate.trial().x[j] - iterate.current().x[j]));
        int furthest = 0;
        for (int j = 0; j < moves.length; j++) {
            furthest = moves[j] > moves[furthest] ? j : furthest;
        }
        double gain = Math.abs(iterate.current().objective - iterate.trial().objective) * evaluator.scaling.objective();
        return new Ruling(
                Verdict.REFUSED,
                gain,
                List.of(new Fault(Kind.DESCENT, furthest, own.variableName(furthest), gain, "")));
    }

    /** Returns whether the iterate's rows are no obstacle to reduced accuracy. */
    public boolean rowsHoldNearly() {
        rows.measure(iterate.current(), iterate.current().constraints);
        return rows.holdsNearly();
    }

    /** Returns the gap that a solution may have at the iterate, or a little less, in working units. */
    public double allowedGap() {
        gap.measureLinearly(iterate.current(), iterate.multipliers());
        return gap.allowed();
    }

    /** Returns what the last ruling would have let a row miss its bound by, for its own sake and for that of the gap. */
    public double allowedExcess(int row) {
        double excess = evaluator.bounds.rowExcess(row, iterate.current().constraints[row]);
        boolean isHidden = original != null && row >= original.constraintCount();
        double share = Math.abs(gap.shares[gap.step.length + row]) * values.length / gap.allowed();
        return Vectors.smaller(rows.allowed[row], excess / (isHidden ? Vectors.larger(values.length, share) : share));
    }

    /** Returns the multipliers that the last ruling rested on, which Newton's step may have corrected. */
    public double[] multipliers() {
        return gap.multipliers;
    }

    /** Returns Newton's step of the last ruling, or zero if that needed none. */
    public double[] step() {
        return gap.step.clone();
    }

    /** Returns whether the last ruling's slopes, over the variables' sizes, were worth far more than it allowed. */
    boolean restsOnCurvature() {
        return gap.restsOnCurvature();
    }

    /** Returns whether the last ruling's gap was too large without Newton's step. */
    boolean neededCurvature() {
        return gap.neededCurvature();
    }

    /** Returns whether the last ruling's point has an active side with next to no multiplier. */
    boolean hasWeakSide() {
        return gap.hasWeakSide();
    }

    /** Returns whether round-off made up nearly all that the last ruling allowed. */
    public boolean restsOnRoundOff() {
        return gap.restsOnRoundOff();
    }

    /** Returns the gap that the last ruling allowed. */
    public double lastAllowedGap() {
        return gap.allowed();
    }

    /** Takes the rows from the user's functions, and returns how much their Lagrangian differs from the form's. */
    private double evaluateOriginal(Problem problem, Point point) {
        Scaling scaling = evaluator.scaling;
        double[] x = Arrays.copyOf(point.x, problem.variableCount());
        Arrays.setAll(x, j -> x[j] * scaling.variables[j]);
        double[] own = new double[problem.constraintCount()];
        problem.constraints(x, own);
        values = new double[values.length];
        Bounds bounds = evaluator.bounds;
        Arrays.setAll(values, i -> i < own.length ? own[i] / scaling.rows[i] : bounds.clampToRow(i, 0));
        double difference =
                Math.abs(evaluator.structure.sign * problem.objective(x) / scaling.objective() - point.objective);
        for (int i = 0; i < own.length; i++) {
            difference += Math.abs(iterate.multipliers()[i] * (values[i] - point.constraints[i]));
        }
        return difference;
    }

    private List<Fault> violations() {
        List<Fault> faults = new ArrayList<>();
        for (int i = 0; i < values.length; i++) {
            double excess = evaluator.bounds.rowExcess(i, values[i]);
            if (excess > rows.allowed[i]) {
                double amount = excess * evaluator.scaling.rows[i];
                String detail =
                        amount <= evaluator.tolerances.requestedFeasibility ? ", which is much beside its terms" : "";
                faults.add(new Fault(Kind.VIOLATION, i, evaluator.structure.problem.constraintName(i), amount, detail));
            }
        }
        return Ruling.worst(faults);
    }

    private List<Fault> sharesInGap() {
        Problem problem = evaluator.structure.problem;
        Problem own = original == null ? problem : original;
        int variables = gap.step.length;
        double least = NOTABLE_SHARE * Vectors.maxAbs(gap.shares);
        List<Fault> faults = new ArrayList<>();
        for (int k = 0; k < gap.shares.length; k++) {
            double amount = gap.shares[k] * evaluator.scaling.objective();
            int row = k - variables;
            if (gap.shares[k] >= least) {
                faults.add(
                        row < 0
                                ? new Fault(
                                        Kind.DESCENT,
                                        k < own.variableCount() ? k : -1,
                                        problem.variableName(k),
                                        amount,
                                        "")
                                : new Fault(
                                        Kind.COMPLEMENTARITY,
                                        row < own.constraintCount() ? row : -1,
                                        problem.constraintName(row),
                                        amount,
                                        ""));
            }
        }
        // What is hidden is named only for want of anything else.
        List<Fault> named = faults.stream().filter(fault -> fault.index() >= 0).toList();
        return Ruling.worst(named.isEmpty() ? faults : named);
    }
}
