package io.sqp4j.discrete.relaxation;

import io.sqp4j.WarmStart;
import io.sqp4j.discrete.form.Atom;
import io.sqp4j.discrete.form.Domain;
import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.form.Linear;
import io.sqp4j.discrete.form.Row;
import io.sqp4j.discrete.lift.Analysis;
import io.sqp4j.discrete.lp.GomoryCuts;
import io.sqp4j.discrete.lp.Simplex;
import io.sqp4j.discrete.nlp.Subproblems;
import io.sqp4j.spi.support.Checkpoint;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A linear program that the atoms' cuts tighten as the search goes (Quesada and Grossmann, 1992). One program serves all of a
 * thread's nodes: cuts that have been idle are dropped, and one that holds only in a box is freed on leaving it.
 */
public final class OuterApproximation implements Relaxation, Atom.Cuts {
    /** A cut, with the ranges of its atom's arguments if it holds only within them. */
    private static final class Cut {
        final Linear[] arguments;
        final Interval[] ranges;
        int idleSolves;
        boolean isFreed;

        /** Whether it comes from the tableau at the root, so that no later node could make it again. */
        boolean isOfRoot;

        Cut(Linear[] arguments, Interval[] ranges) {
            this.arguments = arguments;
            this.ranges = ranges;
        }

        Cut copy() {
            Cut copy = new Cut(arguments, ranges);
            copy.isFreed = isFreed;
            copy.isOfRoot = isOfRoot;
            return copy;
        }

        boolean holdsIn(Domain domain) {
            for (int k = 0; k < ranges.length; k++) {
                if (arguments[k].least(domain.lower, domain.upper) < ranges[k].lower()
                        || arguments[k].greatest(domain.lower, domain.upper) > ranges[k].upper()) {
                    return false;
                }
            }
            return true;
        }
    }

    private static final Linear[] NO_ARGUMENTS = {};

    // The most rounds of cuts. An integral point gets many, while they cost less than the nonlinear solve that would
    // follow.
    private static final int ROOT_ROUNDS = 200;
    private static final int INTEGRAL_ROUNDS = 30;
    private static final int NODE_ROUNDS = 4;
    private static final long WORK_OF_COMPLETION = 2_000_000;

    /** At a fractional point, cutting goes on while a round closes this share of the node's gap. */
    private static final double WORTHWHILE_GAIN = 0.03;

    // The least violation of a cut, beside its terms: at a fractional point, and at an integral one.
    private static final double ROUGH = 1e-5;
    private static final double FINE = 1e-7;

    /** Cuts decide the last digits of the bound, so they are held more tightly than rows. */
    private static final double CUT_TOLERANCE = 2e-9;

    /** The scaled coefficient of the atom's own column may be this much smaller than the others. */
    private static final double STEEPEST = 1e7;

    private static final int MOST_IDLE_SOLVES = 6;
    private static final int GOMORY_ROUNDS = 12;

    /** A cut from the tableau may have so many entries, and more in a large model. Denser ones slow every later solve. */
    private static final int GOMORY_ENTRIES = 30;

    private static final int PROBE_ITERATIONS = 25;

    private static final int ATOMS_PER_CHECK = 256;

    private final Formulation form;
    private final int variables;
    private final boolean isConvex;
    private final BooleanSupplier mustStop;
    private final int[] integers;
    private final double[] sizes;
    private final double objectiveSize;
    private final double[] values;
    private List<Cut> cuts = new ArrayList<>();
    private Simplex program;
    private int firstCut;
    private double bound;
    private long work;

    // The state of a round of separation.
    private double[] point;
    private @Nullable Domain within;
    private double leastViolation;

    public OuterApproximation(Analysis analysis, BooleanSupplier mustStop) {
        form = analysis.form;
        variables = analysis.statement.variables;
        isConvex = analysis.isShownConvex;
        this.mustStop = mustStop;
        integers = form.integerColumns();
        sizes = ColumnSizes.of(form);
        objectiveSize = sizeOfCosts();
        values = new double[sizes.length];
        point = values;
        program = newProgram();
    }

    private OuterApproximation(OuterApproximation other) {
        form = other.form;
        variables = other.variables;
        isConvex = other.isConvex;
        mustStop = other.mustStop;
        integers = other.integers;
        sizes = other.sizes;
        objectiveSize = other.objectiveSize;
        values = new double[sizes.length];
        point = values;
        program = other.program.copy();
        firstCut = other.firstCut;
        for (Cut cut : other.cuts) {
            cuts.add(cut.copy());
        }
    }

    /** Returns the geometric mean of the scaled costs, so that one penalty does not make the others look like round-off. */
    private double sizeOfCosts() {
        Linear objective = form.objective;
        int count = 0;
        double logarithms = 0;
        double largest = 0;
        for (int k = 0; k < objective.size(); k++) {
            int j = objective.indices[k];
            if (form.lower[j] < form.upper[j]) {
                double cost = Math.abs(objective.values[k]) * sizes[j];
                logarithms += Math.log(cost);
                largest = Math.max(largest, cost);
                count++;
            }
        }
        return ColumnSizes.powerOfTwo(Math.max(Math.exp(logarithms / Math.max(1, count)), 1e-4 * largest));
    }

    private Simplex newProgram() {
        double[] costs = new double[sizes.length];
        for (int k = 0; k < form.objective.size(); k++) {
            int j = form.objective.indices[k];
            costs[j] = form.objective.values[k] * sizes[j] / objectiveSize;
        }
        Simplex fresh = new Simplex(costs, mustStop);
        for (Row row : form.rows) {
            Checkpoint.reach(fresh.rowCount());
            // A column that the root has fixed is only weight.
            Linear.Builder free = new Linear.Builder();
            Linear terms = row.terms();
            for (int k = 0; k < terms.size(); k++) {
                int j = terms.indices[k];
                if (form.lower[j] == form.upper[j]) {
                    free.plus(terms.values[k] * form.lower[j]);
                } else {
                    free.add(terms.values[k], j);
                }
            }
            Linear body = free.build();
            Interval range = body.over(form.lower, form.upper);
            if (body.size() > 0 && (range.lower() < row.lower() || range.upper() > row.upper())) {
                addRow(fresh, body, row.lower(), row.upper(), Simplex.FEASIBILITY);
            }
        }
        firstCut = fresh.rowCount();
        cuts.clear();
        return fresh;
    }

    private double largestScaled(Linear body) {
        double largest = 0;
        for (int k = 0; k < body.size(); k++) {
            largest = Math.max(largest, Math.abs(body.values[k]) * sizes[body.indices[k]]);
        }
        return largest;
    }

    private void addRow(Simplex target, Linear body, double lower, double upper, double tolerance) {
        double unit = ColumnSizes.powerOfTwo(largestScaled(body));
        double[] scaled = new double[body.size()];
        for (int k = 0; k < scaled.length; k++) {
            scaled[k] = body.values[k] * sizes[body.indices[k]] / unit;
        }
        target.addRow(body.indices, scaled, (lower - body.constant) / unit, (upper - body.constant) / unit, tolerance);
    }

    @Override
    public Outcome solve(Domain domain, @Nullable WarmStart start, double cutoff, Purpose purpose) {
        bound = Double.NEGATIVE_INFINITY;
        if (purpose == Purpose.ROOT) {
            seed(domain);
        }
        Outcome outcome = cutAndSolve(domain, cutoff, purpose);
        if (purpose == Purpose.ROOT && outcome == Outcome.SOLVED) {
            outcome = cutFromTableau(domain, cutoff);
        }
        if (outcome == Outcome.FAILED && !mustStop.getAsBoolean()) {
            // The cuts or the basis have become too ill-conditioned, and both can be made again.
            work += program.work();
            program = newProgram();
            outcome = cutAndSolve(domain, cutoff, purpose);
        }
        return outcome;
    }

    /** Without a first cut, an atom looks free until the program has tried it, and there would be a round for each. */
    private void seed(Domain domain) {
        double[] middle = new double[sizes.length];
        for (int j = 0; j < middle.length; j++) {
            Interval range = domain.rangeOf(j);
            middle[j] = form.isBinary(j)
                    ? 1
                    : range.width() < Double.POSITIVE_INFINITY ? range.lower() + range.width() / 2 : range.clamp(0);
        }
        touch(middle, domain);
    }

    /** Adds rounds of Gomory's cuts while they raise the bound, and keeps those that hold it there. */
    private Outcome cutFromTableau(Domain domain, double cutoff) {
        Outcome outcome = Outcome.SOLVED;
        double first = bound;
        for (int round = 0, slowRounds = 0;
                round < GOMORY_ROUNDS && slowRounds < 2 && outcome == Outcome.SOLVED && !mustStop.getAsBoolean();
                round++) {
            List<GomoryCuts.Cut> found =
                    GomoryCuts.of(program, form.isInteger, GOMORY_ENTRIES + Math.min(sizes.length / 10, 50));
            if (found.isEmpty()) {
                break;
            }
            for (GomoryCuts.Cut cut : found) {
                program.addRow(cut.indices(), cut.values(), cut.least(), Double.POSITIVE_INFINITY, Simplex.FEASIBILITY);
                cuts.add(new Cut(NO_ARGUMENTS, new Interval[0]));
                cuts.get(cuts.size() - 1).isOfRoot = true;
            }
            double before = bound;
            outcome = cutAndSolve(domain, cutoff, Purpose.NODE);
            slowRounds += bound - before > WORTHWHILE_GAIN * (bound - first) + 1e-4 * Math.abs(bound) ? 0 : 1;
            for (int c = 0; c < cuts.size(); c++) {
                cuts.get(c).isOfRoot &= !program.isInactive(firstCut + c);
            }
        }
        boolean isOfUse = bound - first > 1e-3 * Math.abs(bound);
        cuts.forEach(cut -> cut.isOfRoot &= isOfUse);
        return outcome;
    }

    @Override
    public void aside(Runnable heuristic) {
        Simplex kept = program;
        List<Cut> keptCuts = cuts;
        program = kept.copy();
        cuts = new ArrayList<>();
        keptCuts.forEach(cut -> cuts.add(cut.copy()));
        // The work that is counted must not fall back while the copy stands in.
        work += kept.work();
        heuristic.run();
        work += program.work() - kept.work();
        program = kept;
        cuts = keptCuts;
    }

    private Outcome cutAndSolve(Domain domain, double cutoff, Purpose purpose) {
        for (int j = 0; j < sizes.length; j++) {
            program.setBounds(j, domain.lower[j] / sizes[j], domain.upper[j] / sizes[j]);
        }
        for (int c = 0; !isConvex && c < cuts.size(); c++) {
            if (!cuts.get(c).isFreed && !cuts.get(c).holdsIn(domain)) {
                cuts.get(c).isFreed = true;
                program.freeRow(firstCut + c);
            }
        }
        int slowRounds = 0;
        long began = work();
        for (int round = 0; ; round++) {
            dropIdleCuts();
            Simplex.Ending ending = program.solve(scaled(cutoff), 1000 + 10 * (program.rowCount() + sizes.length));
            double before = bound;
            bound = Math.max(bound, unscaled(program.bound()));
            if (ending != Simplex.Ending.OPTIMAL && ending != Simplex.Ending.RECEDING) {
                return ending == Simplex.Ending.INFEASIBLE
                        ? Outcome.INFEASIBLE
                        : ending == Simplex.Ending.CUT_OFF ? Outcome.CUT_OFF : Outcome.FAILED;
            }
            for (int j = 0; j < values.length; j++) {
                values[j] = Math.max(domain.lower[j], Math.min(program.value(j) * sizes[j], domain.upper[j]));
            }
            work += 10L * values.length;
            boolean recedes = ending == Simplex.Ending.RECEDING;
            boolean isFine = isConvex && isIntegral();
            double scale = cutoff < Double.POSITIVE_INFINITY ? cutoff - bound : 1e-2 * Math.abs(bound);
            slowRounds = bound - before > WORTHWHILE_GAIN * (purpose == Purpose.ROOT ? 1e-2 : 1) * scale
                    ? 0
                    : slowRounds + 1;
            boolean isCheap =
                    isFine && round < INTEGRAL_ROUNDS && (slowRounds == 0 || work() - began < WORK_OF_COMPLETION);
            boolean goesOn = (recedes && round < INTEGRAL_ROUNDS)
                    || isCheap
                    || switch (purpose) {
                        case ROOT -> round < ROOT_ROUNDS && slowRounds < 3;
                        case NODE -> round < NODE_ROUNDS && slowRounds < 1;
                        case DIVE -> round < 1;
                    };
            if (!goesOn || mustStop.getAsBoolean() || !(separate(values, domain, isFine ? FINE : ROUGH) || recedes)) {
                return recedes ? Outcome.UNBOUNDED : Outcome.SOLVED;
            }
        }
    }

    /** Fewer cuts only weaken a bound, so a pass over the atoms can end anywhere. */
    private boolean mustStopAt(int atom) {
        return atom % ATOMS_PER_CHECK == ATOMS_PER_CHECK - 1 && mustStop.getAsBoolean();
    }

    private boolean isIntegral() {
        for (int j : integers) {
            if (Math.abs(values[j] - Math.rint(values[j])) > Domain.INTEGRALITY) {
                return false;
            }
        }
        return true;
    }

    /** Adds the cuts that a point violates by some share of their terms, and returns whether there were any. */
    private boolean separate(double[] at, Domain domain, double share) {
        int before = cuts.size();
        point = at;
        within = domain;
        leastViolation = share;
        for (int a = 0; a < form.atoms.size() && !mustStopAt(a); a++) {
            Atom atom = form.atoms.get(a);
            for (int side = Atom.UNDER; side <= Atom.OVER; side++) {
                if ((form.needs[atom.column] & side) != 0) {
                    atom.separate(side, at, domain, form, this);
                    work += 200;
                }
            }
        }
        return cuts.size() > before;
    }

    @Override
    public boolean offer(Atom atom, int side, Linear estimate, boolean isLocal) {
        double own = point[atom.column];
        double estimated = estimate.at(point);
        double violation = side == Atom.UNDER ? estimated - own : own - estimated;
        if (!(violation > leastViolation * (Math.abs(own) + Math.abs(estimated)))) {
            return false;
        }
        Linear body = estimate.plus(-1, Linear.column(atom.column));
        double largest = largestScaled(body);
        if (!body.isFinite()
                || violation < 2 * CUT_TOLERANCE * largest
                || largest > STEEPEST * sizes[atom.column]
                || Math.abs(body.constant) > STEEPEST * largest) {
            return false;
        }
        addRow(
                program,
                body,
                side == Atom.UNDER ? Double.NEGATIVE_INFINITY : 0,
                side == Atom.UNDER ? 0 : Double.POSITIVE_INFINITY,
                CUT_TOLERANCE);
        Interval[] ranges = new Interval[isLocal ? atom.arguments.length : 0];
        for (int k = 0; k < ranges.length; k++) {
            ranges[k] = Objects.requireNonNull(within).rangeOf(atom.arguments[k]);
        }
        cuts.add(new Cut(isLocal ? atom.arguments : NO_ARGUMENTS, ranges));
        return true;
    }

    /** Removing rows costs a factorisation, so they go in batches. */
    private void dropIdleCuts() {
        int count = 0;
        for (int c = 0; c < cuts.size(); c++) {
            Cut cut = cuts.get(c);
            cut.idleSolves = cut.isOfRoot || !program.isInactive(firstCut + c)
                    ? 0
                    : cut.isFreed ? MOST_IDLE_SOLVES + 1 : cut.idleSolves + 1;
            count += cut.idleSolves > MOST_IDLE_SOLVES ? 1 : 0;
        }
        if (count > 10 + program.rowCount() / 10) {
            boolean[] isRemoved = new boolean[program.rowCount()];
            for (int c = 0; c < cuts.size(); c++) {
                isRemoved[firstCut + c] = cuts.get(c).idleSolves > MOST_IDLE_SOLVES;
            }
            program.removeRows(isRemoved);
            cuts.removeIf(cut -> cut.idleSolves > MOST_IDLE_SOLVES);
        }
    }

    /** The tangents at the solution for some integers make the bound exact for them (Duran and Grossmann, 1986). */
    @Override
    public boolean learn(double[] x, Domain domain) {
        if (!isConvex) {
            return false;
        }
        double[] at = values.clone();
        System.arraycopy(x, 0, at, 0, variables);
        for (int j = variables, next = 0; j < at.length; j++) {
            Linear definition = form.definitions.get(j);
            if (next < form.atoms.size() && form.atoms.get(next).column == j) {
                at[j] = form.atoms.get(next++).value(at);
            } else if (definition != null) {
                at[j] = definition.at(at);
            }
        }
        return touch(at, domain);
    }

    /** Adds each atom's tangent at a point, and returns whether there were any. */
    private boolean touch(double[] at, Domain domain) {
        int before = cuts.size();
        point = at;
        within = domain;
        leastViolation = 0;
        for (int a = 0; a < form.atoms.size() && !mustStopAt(a); a++) {
            Atom atom = form.atoms.get(a);
            // Atoms offer only what is violated, so each in turn is moved off its function.
            int side = form.needs[atom.column];
            double exact = at[atom.column];
            if ((side == Atom.UNDER || side == Atom.OVER) && atom.tangentSides(form.lower, form.upper) == side) {
                double value = atom.value(at);
                at[atom.column] = value + (side == Atom.UNDER ? -1 : 1) * (sizes[atom.column] + Math.abs(value));
                atom.separate(side, at, domain, form, this);
                at[atom.column] = exact;
            }
        }
        return cuts.size() > before;
    }

    /** Scores each argument by the violations of its atoms, times the share of its first range that is left. */
    @Override
    public @Nullable Split spatialSplit(Domain domain) {
        double[] scores = new double[sizes.length];
        int best = -1;
        double at = Double.NaN;
        for (int a = 0; !isConvex && a < form.atoms.size(); a++) {
            Atom atom = form.atoms.get(a);
            double gap = atom.value(values) - values[atom.column];
            int side = Double.isNaN(gap) ? Atom.BOTH : gap > 0 ? Atom.UNDER : Atom.OVER;
            double size = Math.abs(values[atom.column]) + sizes[atom.column];
            double violation = Math.abs(gap) < size ? Math.abs(gap) / size : 1;
            int tangents = atom.tangentSides(domain.lower, domain.upper);
            if ((form.needs[atom.column] & side) == 0 || violation < 10 * FINE) {
                continue;
            }
            for (Linear argument : atom.arguments) {
                int j = argument.size() == 0 ? -1 : argument.indices[0];
                double width = j < 0 ? 0 : domain.upper[j] - domain.lower[j];
                if (j >= 0 && width > ROUGH * (Math.abs(values[j]) + 1e-2 * sizes[j])) {
                    double first = Math.min(form.upper[j] - form.lower[j], 1e3 * (Math.abs(values[j]) + sizes[j]));
                    // Cuts alone mend the convex side, in time.
                    scores[j] += violation * Math.min(width / first, 1) * ((side & ~tangents) == 0 ? 1e-2 : 1);
                    if (best < 0 || scores[j] >= scores[best]) {
                        best = j;
                        at = tangents == 0 && atom.arguments.length == 1
                                ? -argument.constant / argument.values[0]
                                : Double.NaN;
                    }
                }
            }
        }
        work += 100L * form.atoms.size();
        return best < 0 ? null : splitOf(best, at, domain);
    }

    /** Splits where the curvature changes, or else near the value but well inside the range. */
    private Split splitOf(int column, double inflection, Domain domain) {
        double low = domain.lower[column];
        double high = domain.upper[column];
        double reach = Math.min(high - low, 10 * (Math.abs(values[column]) + sizes[column])) / 5;
        double at = inflection > low && inflection < high
                ? inflection
                : Math.max(low + reach, Math.min(values[column], high - reach));
        if (form.isInteger[column]) {
            double below = Math.min(Math.floor(at), high - 1);
            return new Split(column, below, below + 1);
        }
        return new Split(column, at, at);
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
    public double reducedCost(int column) {
        // The bound may be that of an earlier round, to which these costs do not belong.
        return bound <= unscaled(program.bound()) + 1e-12 * Math.abs(bound)
                ? program.reducedCost(column) * objectiveSize / sizes[column]
                : 0;
    }

    @Override
    public double probe(int column, double lower, double upper, double cutoff) {
        double limit = scaled(cutoff);
        double estimate = program.probe(column, lower / sizes[column], upper / sizes[column], limit, PROBE_ITERATIONS);
        return estimate >= limit
                ? Math.max(cutoff, unscaled(estimate))
                : Math.min(unscaled(estimate), Math.nextDown(cutoff));
    }

    private double scaled(double objective) {
        return (objective - form.objective.constant) / objectiveSize;
    }

    private double unscaled(double objective) {
        return objective * objectiveSize + form.objective.constant;
    }

    @Override
    public long work() {
        return work + program.work();
    }

    @Override
    public Relaxation copyFor(Subproblems subproblems) {
        return new OuterApproximation(this);
    }
}
