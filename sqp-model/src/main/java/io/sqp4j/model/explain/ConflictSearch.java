package io.sqp4j.model.explain;

import io.sqp4j.Decision;
import io.sqp4j.spi.support.Checkpoint;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds an irreducible infeasible subsystem by a deletion filter. A set of members takes the place of a larger one only when a solve
 * has found it infeasible, and a member stays only when a solve has found a point without it. Multipliers merely suggest what to try.
 *
 * <p>A member is a side of the {@link Limits}. An equality is one member, its lower side.
 */
public final class ConflictSearch {
    /** Iterations, or batches of nodes, after which a search for a feasible point is left undecided. */
    private static final int MOST_STEPS = 2000;

    /** Iterations for the solver's other attempts to overturn a conflict that is only local. */
    private static final int STEPS_OF_DOUBT = 200;

    private final Trials trials;
    private final Limits original;
    private final Incidence incidence;

    /** The sides that are never dropped. */
    private final BitSet held = new BitSet();

    private final BitSet decided = new BitSet();
    private final BitSet binaries;

    /** The variables whose bounds can conflict with a decision, and so take part without being in any row. */
    private final BitSet entangled = new BitSet();

    /** The rows of definitions that the conflict is shown to stand without. */
    private final BitSet spared = new BitSet();

    /** The held sides that it is shown to stand without. */
    private final BitSet idle = new BitSet();

    private final List<Integer> needed = new ArrayList<>();

    /** The members that have not been tried alone, the least likely first. */
    private List<Integer> untried = new ArrayList<>();

    private IntToDoubleFunction shares = side -> 1;

    /** The trial of the smallest conflict so far. */
    private Trials.@Nullable Outcome evidence;

    private Trials.Verdict verdict = Trials.Verdict.UNKNOWN;
    private boolean isIrreducible = true;

    /** Searches until the conflict is irreducible, or the trials are stopped. */
    public ConflictSearch(Trials trials) {
        this.trials = trials;
        original = trials.original;
        incidence = trials.incidence();
        binaries = trials.subject.binaries();
        holdBounds();
        if (!findsCrossedBounds()) {
            search();
        }
    }

    public Trials.Verdict verdict() {
        return verdict;
    }

    /** Returns whether the conflict, if there is one, is proved. Crossed bounds need no trial. */
    public boolean isProved() {
        return evidence == null || evidence.isProved();
    }

    public boolean isIrreducible() {
        return isIrreducible && verdict == Trials.Verdict.CONFLICTS;
    }

    /** Returns the members of the conflict in ascending order, or none if there is none. */
    public int[] members() {
        return needed.stream().mapToInt(Integer::intValue).sorted().toArray();
    }

    /** Returns the definitions that the members rest on. */
    public int[] definitions() {
        return definitionsIn(limitsOf(needed)).toArray();
    }

    /** Without the bounds of its integers a tree may never close. Those of a user's code guard its domain. */
    private void holdBounds() {
        for (Decision decision : trials.subject.decisions()) {
            for (int j : decision.variables()) {
                decided.set(j);
                if (decision.kind() == Decision.Kind.MULTIPLE) {
                    held.set(2 * j, 2 * j + 2);
                }
                if (decision.kind() != Decision.Kind.MULTIPLE
                        || Math.ceil(original.lower(j) / decision.size()) > original.upper(j) / decision.size()) {
                    entangled.set(j);
                }
            }
        }
        if (!trials.subject.mayLeaveBounds()) {
            held.set(0, 2 * original.variables);
        }
    }

    private boolean findsCrossedBounds() {
        for (int item = 0; item < original.items(); item++) {
            if (original.lower(item) > original.upper(item)) {
                needed.addAll(List.of(2 * item, 2 * item + 1));
                verdict = Trials.Verdict.CONFLICTS;
                return true;
            }
        }
        return false;
    }

    private void search() {
        try {
            narrow();
        } catch (Deadline.Reached reached) {
            trials.noteStop(reached);
            isIrreducible = false;
        }
        if (verdict == Trials.Verdict.CONFLICTS) {
            needed.addAll(untried);
            addHeldBounds();
        }
    }

    private void narrow() {
        List<Integer> all = sides().filter(side -> !held.get(side)).boxed().toList();
        verdict = tryKeeping(all, true);
        if (verdict != Trials.Verdict.CONFLICTS) {
            return;
        }
        // Bounds are many, and each needs a solve of its own. Rows alone also make the better explanation.
        List<Integer> rows = support().stream()
                .filter(side -> side >= 2 * original.variables)
                .toList();
        if (rows.size() == untried.size() || tryKeeping(rows) != Trials.Verdict.CONFLICTS) {
            narrowToSupport();
        }
        filter();
        spareDefinitions();
        Trials.Outcome conflict = Objects.requireNonNull(evidence);
        heldBoundsOf(withNeeded(untried))
                .filter(side -> trials.isIdle(conflict, side))
                .forEach(idle::set);
    }

    /** Drops members in groups, which grow while that works and shrink when it does not. */
    private void filter() {
        int group = untried.size();
        boolean hasShrunk = true;
        while (!untried.isEmpty() && !(hasShrunk && isCircuit())) {
            if (trials.stop() != null) {
                isIrreducible = false;
                return;
            }
            group = Math.max(1, Math.min(group, untried.size() / 2));
            Trials.Verdict without = tryKeeping(untried.subList(group, untried.size()));
            hasShrunk = without == Trials.Verdict.CONFLICTS;
            if (hasShrunk) {
                narrowToSupport();
                group *= 2;
            } else if (group > 1) {
                group /= 2;
            } else {
                needed.add(untried.remove(0));
                isIrreducible &= without == Trials.Verdict.HOLDS;
            }
        }
    }

    /** A definition may reach only a piece of a max, say, that has no part. One trial drops all that have no multiplier. */
    private void spareDefinitions() {
        Limits limits = limitsOf(withNeeded(untried));
        definitionsIn(limits)
                .filter(row -> shares.applyAsDouble(2 * (limits.variables + row)) == 0)
                .forEach(spared::set);
        boolean isShown = false;
        try {
            isShown = !spared.isEmpty() && tryKeeping(untried) == Trials.Verdict.CONFLICTS;
        } finally {
            // The deadline may end the trial.
            if (!isShown) {
                spared.clear();
            }
        }
    }

    private IntStream definitionsIn(Limits limits) {
        return IntStream.range(0, limits.rows)
                .filter(row -> incidence.isDefinition(row) && limits.binds(limits.variables + row));
    }

    private void narrowToSupport() {
        List<Integer> support = support();
        if (support.size() + 1 < untried.size()) {
            tryKeeping(support);
        }
    }

    private List<Integer> support() {
        return untried.stream().filter(side -> shares.applyAsDouble(side) > 0).toList();
    }

    private Trials.Verdict tryKeeping(List<Integer> kept) {
        return tryKeeping(kept, false);
    }

    /** Tests some members with the needed ones, and if they conflict, forgets all others. */
    private Trials.Verdict tryKeeping(List<Integer> kept, boolean isWhole) {
        if (trials.stop() != null) {
            return Trials.Verdict.UNKNOWN;
        }
        Checkpoint.reach();
        Trials.Outcome outcome = test(limitsOf(withNeeded(kept)), isWhole);
        if (outcome.verdict() == Trials.Verdict.CONFLICTS) {
            IntToDoubleFunction found = trials.shares(outcome);
            double[] keys = new double[2 * original.items()];
            kept.forEach(side -> keys[side] = found.applyAsDouble(side));
            shares = found;
            evidence = outcome;
            untried = new ArrayList<>(kept);
            untried.sort(Comparator.comparing((Integer side) -> keys[side] > 0 && side >= 2 * original.variables)
                    .thenComparingDouble(side -> keys[side]));
        }
        return outcome.verdict();
    }

    /**
     * Asks up to three solves. Near the tolerance, or where rows are not convex, the answer depends on the path. So short of a clear
     * proof or a certified point, the solve that the user would make has the last word.
     */
    private Trials.Outcome test(Limits limits, boolean isWhole) {
        if (!decided.isEmpty()) {
            return trials.feasibility(limits, trials.start, MOST_STEPS);
        }
        Trials.Outcome elastic = trials.leastViolation(trials.withElasticRows(limits), trials.start);
        if (elastic.isProved() || trials.stop() != null) {
            return elastic;
        }
        boolean isLocal = elastic.verdict() == Trials.Verdict.CONFLICTS;
        int steps = isLocal ? STEPS_OF_DOUBT : MOST_STEPS;
        double[] from = elastic.verdict() == Trials.Verdict.HOLDS ? elastic.values() : trials.start;
        Trials.Outcome rigid = trials.feasibility(limits, from, steps);
        if (rigid.verdict() == Trials.Verdict.HOLDS && rigid.isProved()) {
            return rigid;
        }
        Trials.Outcome found = isLocal && rigid.verdict() != Trials.Verdict.HOLDS ? elastic : rigid;
        if (trials.stop() != null) {
            return found;
        }
        Trials.Outcome stated = isWhole ? trials.asStated(original, MOST_STEPS) : trials.asStated(limits, steps);
        return stated.verdict() == Trials.Verdict.UNKNOWN || stated.verdict() == found.verdict() ? found : stated;
    }

    /** Returns the limits of some members, with what is always held. A variable that no row has is fixed, to spare the solver. */
    private Limits limitsOf(List<Integer> members) {
        Limits limits = new Limits(original.variables, original.rows);
        held.stream().forEach(side -> limits.set(side, original.bound(side)));
        for (int side : members) {
            limits.set(side, original.bound(side));
            if (original.isEquality(side / 2)) {
                limits.set(side + 1, original.bound(side));
            }
        }
        BitSet used = incidence.addDefinitions(limits, original);
        spared.stream().map(row -> 2 * (limits.variables + row)).forEach(side -> {
            limits.open(side);
            limits.open(side + 1);
        });
        for (int j = 0; j < limits.variables; j++) {
            if (!used.get(j) && !decided.get(j)) {
                limits.set(2 * j, trials.start[j]);
                limits.set(2 * j + 1, trials.start[j]);
            }
        }
        return limits;
    }

    /** A linear conflict can show by its rank that it is irreducible, which saves a solve for each member. */
    private boolean isCircuit() {
        List<Integer> members = withNeeded(untried);
        Limits limits = limitsOf(members);
        return decided.isEmpty()
                && held.isEmpty()
                && limits.bindsOnlyLinearRowsOf(trials.subject.problem())
                && Circuit.isFormedBy(members, limits, incidence, trials.slopes());
    }

    /** Lists every held bound that is not shown to be idle. Nothing shows that each is needed. */
    private void addHeldBounds() {
        List<Integer> bounds =
                heldBoundsOf(needed).filter(side -> !idle.get(side)).boxed().toList();
        needed.addAll(bounds);
        isIrreducible &= bounds.isEmpty();
    }

    /** Returns the held bounds that could take part beside some members, but not those that make a variable binary. */
    private IntStream heldBoundsOf(List<Integer> members) {
        BitSet used = incidence.addDefinitions(limitsOf(members), original);
        used.or(entangled);
        return sides().filter(side -> held.get(side) && !binaries.get(side / 2) && used.get(side / 2));
    }

    private List<Integer> withNeeded(List<Integer> others) {
        List<Integer> members = new ArrayList<>(needed);
        members.addAll(others);
        return members;
    }

    /** Returns every side that could be a member. */
    private IntStream sides() {
        return IntStream.range(0, 2 * original.items())
                .filter(side -> original.isFinite(side) && (side % 2 == 0 || !original.isEquality(side / 2)))
                .filter(side ->
                        side < 2 * original.variables || !incidence.isDefinition(side / 2 - original.variables));
    }
}
