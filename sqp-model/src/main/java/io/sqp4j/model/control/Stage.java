package io.sqp4j.model.control;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.model.Model;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import io.sqp4j.model.graph.Bridge;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.graph.Table;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.model.tape.TapeCompiler;
import io.sqp4j.spi.support.StageLayout.Penalty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What an {@link OptimalControl} states about one node, with its functions as slots of a tape. Immutable.
 *
 * <p>Each unknown has a place, in the order of their kinds. Those before the controls are carried from node to node, and are
 * the states of the real-time iteration.
 */
final class Stage {
    enum Kind {
        /** A state that is measured at node 0. */
        STATE,
        /** A control's value in the stage before. */
        PREVIOUS,
        FREE_STATE,
        FREE_PARAMETER,
        CONTROL,
        /** An algebraic state that the states alone determine, so that the last node has it too. */
        ALGEBRAIC,
        /** One that follows a control at once. */
        FEEDTHROUGH
    }

    /** An unknown, with its settings at the time of compiling. */
    record Unknown(Variable handle, Kind kind, double lower, double upper, double start, double size) {
        boolean isState() {
            return kind == Kind.STATE || kind == Kind.FREE_STATE;
        }
    }

    /** A parameter or a reference, with its first value. */
    record Datum(Parameter handle, double value) {}

    /**
     * A constraint at the nodes from the first to the last.
     *
     * @param boundedPlace the algebraic state whose bounds this is, or -1
     */
    record Path(
            String name,
            int slot,
            double lower,
            double upper,
            Penalty penalty,
            int firstNode,
            int lastNode,
            int boundedPlace) {
        boolean appliesAt(int node) {
            return firstNode <= node && node <= lastNode;
        }
    }

    /** The place of a control whose rate is used, that of its previous value, and the limits of the rate. */
    record Rate(int control, int previous, double lower, double upper) {}

    final int horizon;

    /** The length of a stage, unless the final time is free. */
    final double length;

    final Integrator integrator;
    final Tape tape;
    final Parameter time;
    final @Nullable Parameter stageLength;
    final @Nullable Parameter interval;

    /** An estimator's reference that is 0 at the end of a stage from before its first measurement, and otherwise 1. */
    final @Nullable Parameter hasBegun;

    final List<Unknown> unknowns;

    /** The first place that is free at node 0, that of the first control, and that of the first algebraic state. */
    final int firstFree;

    final int firstControl;
    final int firstAlgebraic;
    private final int firstFeedthrough;

    /** The place of the free final time, or -1. */
    final int finalTime;

    /** The place of each state, in the order of a state vector. */
    final int[] statePlaces;

    final List<Rate> rates = new ArrayList<>();
    final List<Datum> parameters;
    final List<Datum> references;
    final int[] dynamicsSlots;

    /** The equation that determines each algebraic state. */
    final List<Path> algebraicEquations = new ArrayList<>();

    /** What an estimator measures. */
    final int[] outputSlots;

    final int initialCostSlot;
    final int stageCostSlot;
    final int terminalCostSlot;

    /** The constraints of a stage and of the last node. Both begin with those on states alone. */
    final List<Path> stagePaths = new ArrayList<>();

    final List<Path> terminalPaths = new ArrayList<>();
    final int statePathCount;

    /** The tape's variables and parameters that each slot depends on. For an algebraic state, those that determine it too. */
    private final BitSet[] inputs;

    private final BitSet varyingInputs = new BitSet();

    Stage(OptimalControl source, List<PathConstraint> constraints, int... costRows) {
        Definition definition = Bridge.to(Model.class).definitionOf(source.node);
        horizon = source.horizon;
        length = source.length;
        integrator = source.chosenIntegrator();
        time = source.time;
        stageLength = source.stageLength;
        interval = source.interval;
        hasBegun = source.hasBegun;
        tape = TapeCompiler.compile(definition);
        parameters = data(source.parameters, definition.parameters);
        references = data(source.references, definition.parameters);
        inputs = new BitSet[tape.size];
        Arrays.setAll(inputs, slot -> new BitSet());
        IntStream.range(0, tape.sharedStart).forEach(slot -> inputs[slot].set(slot));
        spreadInputs();
        List<Variable> algebraics = source.variablesOf(Kind.ALGEBRAIC);
        List<PathConstraint> equations = matchEquations(algebraics, source.equations);
        unknowns = sortUnknowns(source.kinds, definition.variables);
        firstFree = countBefore(Kind.FREE_STATE);
        firstControl = countBefore(Kind.CONTROL);
        firstAlgebraic = countBefore(Kind.ALGEBRAIC);
        firstFeedthrough = countBefore(Kind.FEEDTHROUGH);
        finalTime = source.finalTime == null ? -1 : placeOf(source.finalTime);
        if (finalTime >= 0) {
            checkLowerBound(finalTime, unknowns.get(finalTime).lower());
        }
        statePlaces = source.states().stream().mapToInt(this::placeOf).toArray();
        source.rates.forEach((control, rate) ->
                rates.add(new Rate(placeOf(control), placeOf(rate.previous()), rate.lower(), rate.upper())));
        markVaryingInputs();
        dynamicsSlots = source.states().stream()
                .map(state -> source.dynamicsRows.get(state.index()))
                .mapToInt(tape::constraintSlot)
                .toArray();
        outputSlots = source.outputs.stream().mapToInt(this::outputSlot).toArray();
        initialCostSlot = tape.constraintSlot(costRows[0]);
        stageCostSlot = tape.constraintSlot(costRows[1]);
        terminalCostSlot = tape.constraintSlot(costRows[2]);
        requireNoControl(terminalCostSlot, "the terminal cost");
        List<Path> paths = new ArrayList<>();
        constraints.forEach(constraint -> paths.add(pathOf(constraint, definition.constraints)));
        for (int place = firstAlgebraic; place < unknowns.size(); place++) {
            Unknown z = unknowns.get(place);
            algebraicEquations.add(pathOf(equations.get(algebraics.indexOf(z.handle())), definition.constraints));
            String name = "bounds of " + z.handle();
            int slot = z.handle().index();
            paths.add(new Path(
                    name, slot, z.lower(), z.upper(), Penalty.HARD, firstNodeOf(place), lastNodeOf(place), place));
        }
        statePathCount = sortPaths(paths);
    }

    List<Path> pathsOf(int node) {
        return node < horizon ? stagePaths : terminalPaths;
    }

    int controlCount() {
        return firstAlgebraic - firstControl;
    }

    int algebraicCount() {
        return unknowns.size() - firstAlgebraic;
    }

    /** Returns how many unknowns the integrator has within a stage: states at its points, and then algebraic states. */
    int internalCount() {
        return integrator.internalPoints() * statePlaces.length + integrator.evaluations() * algebraicCount();
    }

    /** Returns the place of the unknown that one within a stage is a value of. */
    int placeOfInternal(int internal) {
        int ofStates = integrator.internalPoints() * statePlaces.length;
        return internal < ofStates
                ? statePlaces[internal % statePlaces.length]
                : firstAlgebraic + (internal - ofStates) % algebraicCount();
    }

    /** Returns the distance between a variable and the same one at the next node, in the real-time iteration's plan. */
    int stride() {
        return firstAlgebraic + internalCount();
    }

    int placeOf(Variable variable) {
        for (int place = 0; place < unknowns.size(); place++) {
            if (unknowns.get(place).handle().equals(variable)) {
                return place;
            }
        }
        throw new IllegalArgumentException(variable + " is not a state or a control of this problem");
    }

    /** Returns the place of a variable, which must have the node. */
    int placeOf(Variable variable, int node) {
        int place = placeOf(variable);
        if (node < 0 || node > lastNodeOf(place)) {
            throw new IllegalArgumentException(
                    variable + " has no node " + node + "; its nodes are 0 to " + lastNodeOf(place));
        }
        return place;
    }

    /** Returns the value at a place and a node of a real-time plan, beside which the algebraic states are given by nodes. */
    double valueIn(double[] plan, double[][] algebraicStates, int place, int node) {
        if (place >= firstAlgebraic) {
            return algebraicStates[node][place - firstAlgebraic];
        }
        return plan[unknowns.get(place).kind() == Kind.FREE_PARAMETER ? place : node * stride() + place];
    }

    /** Returns how many of the algebraic states a node has. They are the first. */
    int algebraicCountAt(int node) {
        return node < horizon ? algebraicCount() : firstFeedthrough - firstAlgebraic;
    }

    /** Returns the last node that has the unknown at a place. */
    int lastNodeOf(int place) {
        Kind kind = unknowns.get(place).kind();
        return kind == Kind.CONTROL || kind == Kind.FEEDTHROUGH ? horizon - 1 : horizon;
    }

    /** Returns whether the bounds of the unknown at a place apply at a node. */
    boolean isBounded(int place, int node) {
        return switch (unknowns.get(place).kind()) {
            case PREVIOUS -> false;
            case FREE_PARAMETER -> node == 0;
            default -> firstNodeOf(place) <= node && node <= lastNodeOf(place);
        };
    }

    /** Returns whether a slot has a value that no plan changes. */
    boolean isData(int slot) {
        return !inputs[slot].intersects(varyingInputs);
    }

    /** Returns whether the algebraic state at a place depends on the unknown at another. */
    boolean dependsOn(int place, int otherPlace) {
        BitSet its = inputs[unknowns.get(place).handle().index()];
        return its.get(unknowns.get(otherPlace).handle().index())
                || (otherPlace == finalTime && its.nextSetBit(tape.variableCount) >= 0);
    }

    /** Refuses a bound that would let the stages run backwards. */
    void checkLowerBound(int place, double lower) {
        if (place == finalTime && lower < 0) {
            throw new InvalidProblemException(
                    "the lower bound of the final time is " + lower + "; it must be at least 0");
        }
    }

    /** Refuses a state vector of the wrong length, or one that is not finite. */
    void checkState(double[] state) {
        if (state.length != statePlaces.length) {
            throw new IllegalArgumentException("the state has " + state.length + " entries, but the problem has "
                    + statePlaces.length + " states");
        }
        for (int i = 0; i < state.length; i++) {
            if (!Double.isFinite(state[i])) {
                throw new IllegalArgumentException(
                        "state " + unknowns.get(statePlaces[i]).handle() + " is " + state[i] + "; it must be finite");
            }
        }
    }

    /** Returns the carried places that reach the dynamics through a nonlinear operation. */
    List<Integer> nonlinearStates() {
        boolean[] isUsed = new boolean[tape.size];
        boolean[] isNonlinear = new boolean[tape.size];
        Arrays.stream(dynamicsSlots).forEach(slot -> isUsed[slot] = true);
        for (Path equation : algebraicEquations) {
            isUsed[equation.slot()] = true;
            isNonlinear[equation.slot()] = true;
        }
        for (int slot = tape.size - 1; slot >= tape.sharedStart; slot--) {
            boolean bends = isNonlinear[slot] || (tape.degree[slot] > 1 && !isScaledSum(slot));
            for (int edge = tape.edgeStart[slot]; isUsed[slot] && edge < tape.edgeStart[slot + 1]; edge++) {
                isUsed[tape.operand[edge]] = true;
                isNonlinear[tape.operand[edge]] |= bends;
            }
        }
        return IntStream.range(0, firstControl)
                .filter(place -> place == finalTime
                        || isNonlinear[unknowns.get(place).handle().index()])
                .boxed()
                .toList();
    }

    private boolean isScaledSum(int slot) {
        byte op = tape.op[slot];
        int first = tape.edgeStart[slot];
        return op == Op.SUM
                || (op == Op.MULTIPLY && tape.degree[tape.operand[first]] == 0)
                || ((op == Op.MULTIPLY || op == Op.DIVIDE) && tape.degree[tape.operand[first + 1]] == 0);
    }

    private void spreadInputs() {
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            for (int edge = tape.edgeStart[slot]; edge < tape.edgeStart[slot + 1]; edge++) {
                inputs[slot].or(inputs[tape.operand[edge]]);
            }
        }
    }

    /** Returns the equation of each algebraic state, and gives the state that equation's inputs. */
    private List<PathConstraint> matchEquations(List<Variable> algebraics, List<PathConstraint> equations) {
        BitSet[] incidence = new BitSet[equations.size()];
        Arrays.setAll(
                incidence,
                row -> IntStream.range(0, algebraics.size())
                        .filter(z -> inputs[tape.constraintSlot(equations.get(row).row)].get(
                                algebraics.get(z).index()))
                        .collect(BitSet::new, BitSet::set, BitSet::or));
        List<PathConstraint> matched = new ArrayList<>();
        for (int row : Incidence.rowsOfUnknowns(incidence)) {
            if (row < 0) {
                throw new InvalidProblemException("no algebraic equation is left to determine "
                        + algebraics.get(matched.size()) + ", so the index is above 1; differentiate the equations"
                        + " that lack an algebraic state of their own");
            }
            matched.add(equations.get(row));
        }
        // Each round follows the equations one state further.
        for (int round = 0; round < algebraics.size(); round++) {
            for (int z = 0; z < algebraics.size(); z++) {
                inputs[algebraics.get(z).index()].or(inputs[tape.constraintSlot(matched.get(z).row)]);
            }
            spreadInputs();
        }
        return matched;
    }

    private List<Unknown> sortUnknowns(Map<Variable, Kind> kinds, Table table) {
        BitSet controls = new BitSet();
        kinds.forEach((handle, kind) -> controls.set(handle.index(), kind == Kind.CONTROL));
        List<Unknown> sorted = new ArrayList<>();
        kinds.forEach((handle, kind) -> {
            int j = handle.index();
            Kind exact = kind == Kind.ALGEBRAIC && inputs[j].intersects(controls) ? Kind.FEEDTHROUGH : kind;
            sorted.add(new Unknown(
                    handle, exact, table.lower.get(j), table.upper.get(j), table.values.get(j), table.sizes.get(j)));
        });
        sorted.sort(Comparator.comparing(Unknown::kind));
        return sorted;
    }

    private int countBefore(Kind kind) {
        return (int) unknowns.stream()
                .filter(unknown -> unknown.kind().compareTo(kind) < 0)
                .count();
    }

    private void markVaryingInputs() {
        varyingInputs.set(0, tape.variableCount);
        if (finalTime >= 0) {
            varyingInputs.set(tape.variableCount + time.index());
            if (stageLength != null) {
                varyingInputs.set(tape.variableCount + stageLength.index());
            }
        }
    }

    private Path pathOf(PathConstraint constraint, Table rows) {
        int row = constraint.row;
        int slot = tape.constraintSlot(row);
        int first = 0;
        int last = 0;
        if (constraint.scope == PathConstraint.Scope.TERMINAL) {
            requireNoControl(slot, "terminal constraint " + constraint);
            first = horizon;
            last = horizon;
        } else if (constraint.scope == PathConstraint.Scope.PATH && !isOnFreeParametersAlone(slot)) {
            first = isOpen(slot) ? 0 : 1;
            last = has(slot, kind -> kind == Kind.CONTROL) ? horizon - 1 : horizon;
        }
        return new Path(
                constraint.name, slot, rows.lower.get(row), rows.upper.get(row), constraint.penalty, first, last, -1);
    }

    /** Returns how many constraints the stages share with the last node. */
    private int sortPaths(List<Path> paths) {
        int shared = 0;
        for (Path path : paths) {
            if (path.lastNode() < horizon) {
                stagePaths.add(path);
            } else if (path.firstNode() > 1) {
                terminalPaths.add(path);
            } else {
                stagePaths.add(shared, path);
                terminalPaths.add(shared++, path);
            }
        }
        return shared;
    }

    private int firstNodeOf(int place) {
        return isOpen(unknowns.get(place).handle().index()) ? 0 : 1;
    }

    /** Nothing can change the measured state, so at node 0 a constraint on it alone could only make the problem infeasible. */
    private boolean isOpen(int slot) {
        return has(slot, kind -> kind == Kind.FREE_STATE || kind == Kind.FREE_PARAMETER || kind == Kind.CONTROL);
    }

    /** Such a constraint is the same at every node, and repeating it would only leave its multipliers undetermined. */
    private boolean isOnFreeParametersAlone(int slot) {
        int first = tape.variableCount;
        return isOpen(slot)
                && !has(slot, kind -> kind != Kind.FREE_PARAMETER)
                && !inputs[slot].get(first + time.index())
                && references.stream()
                        .noneMatch(
                                datum -> inputs[slot].get(first + datum.handle().index()));
    }

    private boolean has(int slot, Predicate<Kind> isSought) {
        for (int place = 0; place < unknowns.size(); place++) {
            Unknown unknown = unknowns.get(place);
            if (inputs[slot].get(unknown.handle().index()) && isSought.test(unknown.kind())) {
                return true;
            }
        }
        return false;
    }

    private int outputSlot(PathConstraint output) {
        int slot = tape.constraintSlot(output.row);
        if (has(slot, kind -> kind == Kind.CONTROL)) {
            throw new InvalidProblemException("measurement " + output + " depends on a disturbance at once;"
                    + " let the disturbance drive a state, or count it in the measurement's deviation");
        }
        return slot;
    }

    private void requireNoControl(int slot, String function) {
        if (has(slot, kind -> kind == Kind.CONTROL)) {
            throw new InvalidProblemException(function + " has a control in it, but the last node has only states");
        }
    }

    private static List<Datum> data(List<Parameter> handles, Table table) {
        return handles.stream()
                .map(handle -> new Datum(handle, table.values.get(handle.index())))
                .toList();
    }
}
