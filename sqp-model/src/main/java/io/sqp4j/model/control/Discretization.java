package io.sqp4j.model.control;

import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.Op;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Writes one stage of a {@link Horizon} by its integrator. Algebraic equations hold wherever the dynamics are evaluated. */
final class Discretization extends Scheme<Integer> {
    private final Horizon horizon;
    private final Stage stage;
    private final Graph graph;
    private final int node;
    private final int states;
    private final int internalStates;
    private final List<Integer> algebraicResiduals = new ArrayList<>();

    /** Takes the stage that follows a node. */
    Discretization(Horizon horizon, int node) {
        this(horizon, node, horizon.stage.integrator);
    }

    /** Takes another integrator, which has the same unknowns as the problem's. */
    Discretization(Horizon horizon, int node, Integrator integrator) {
        super(integrator, horizon.stage.finalTime < 0 ? horizon.stage.length : 1);
        this.horizon = horizon;
        this.node = node;
        stage = horizon.stage;
        graph = horizon.graph;
        states = stage.statePlaces.length;
        internalStates = stage.integrator.internalPoints() * states;
    }

    /**
     * Adds an equation for each of the integrator's unknowns, and for collocation one for each state of the next node, in
     * that order. Returns the graph's node for each carried place at the stage's end.
     */
    int[] addImplicitEquations() {
        List<List<Integer>> points = new ArrayList<>(List.of(statesAt(node)));
        List<Integer> residuals = List.of();
        if (stage.integrator.isImplicit()) {
            for (int first = 0; first < internalStates; first += states) {
                points.add(Arrays.stream(horizon.internals[node], first, first + states)
                        .boxed()
                        .toList());
            }
            points.add(statesAt(node + 1));
            residuals = residuals(points);
        } else {
            points.add(end(points.get(0)));
        }
        for (int i = 0; i < stage.internalCount(); i++) {
            int residual = i < internalStates ? residuals.get(i) : algebraicResiduals.get(i - internalStates);
            addEquation(stage.placeOfInternal(i), horizon.pointOf(i), residual);
        }
        int[] end = Arrays.copyOf(horizon.places[node], stage.firstControl);
        for (int i = 0; i < states; i++) {
            end[stage.statePlaces[i]] = points.get(points.size() - 1).get(i);
            if (stage.integrator.isImplicit()) {
                addEquation(stage.statePlaces[i], "", residuals.get(internalStates + i));
            }
        }
        stage.rates.forEach(rate -> end[rate.previous()] = horizon.places[node][rate.control()]);
        return end;
    }

    /** Adds all equations that tie the next node to this one. */
    void addEquations() {
        int[] end = addImplicitEquations();
        for (int place = 0; place < end.length; place++) {
            if (end[place] != horizon.places[node + 1][place]) {
                addEquation(place, "", add(end[place], -1, horizon.places[node + 1][place]));
            }
        }
    }

    @Override
    Integer add(Integer a, double factor, Integer b) {
        return graph.add(a, factor, b);
    }

    @Override
    Integer scale(Integer a, double factor) {
        return graph.unary(Op.SCALE, a, factor);
    }

    @Override
    List<Integer> rates(List<Integer> values, double fraction) {
        int[] unknowns = horizon.places[node].clone();
        for (int i = 0; i < states; i++) {
            unknowns[stage.statePlaces[i]] = values.get(i);
        }
        int first = internalStates + algebraicResiduals.size();
        System.arraycopy(horizon.internals[node], first, unknowns, stage.firstAlgebraic, stage.algebraicCount());
        Arrays.stream(horizon.algebraicResidualsWithin(node, unknowns, fraction))
                .forEach(algebraicResiduals::add);
        int[] rates = horizon.dynamicsWithin(node, unknowns, fraction);
        List<Integer> scaled = new ArrayList<>();
        for (int i = 0; i < states; i++) {
            scaled.add(overStage(rates[i], values.get(i)));
        }
        return scaled;
    }

    /** Multiplies a rate by a length that is no number, and holds the state still in a stage that has not begun. */
    private int overStage(int rate, int state) {
        boolean isDiscrete = stage.integrator.kind == Integrator.Kind.DISCRETE;
        if (stage.hasBegun != null) {
            int hasBegun = horizon.reference(stage.hasBegun, node + 1);
            int moving = graph.binary(Op.MULTIPLY, hasBegun, rate);
            int isIdle = graph.add(graph.constant(1), -1, hasBegun);
            return isDiscrete ? graph.add(moving, 1, graph.binary(Op.MULTIPLY, isIdle, state)) : moving;
        }
        return stage.finalTime < 0 || isDiscrete ? rate : graph.binary(Op.MULTIPLY, horizon.length(node), rate);
    }

    private List<Integer> statesAt(int k) {
        return Arrays.stream(stage.statePlaces)
                .mapToObj(place -> horizon.places[k][place])
                .toList();
    }

    private void addEquation(int place, String point, int residual) {
        String name = place < stage.firstAlgebraic
                ? "dynamics of " + stage.unknowns.get(place).handle()
                : stage.algebraicEquations.get(place - stage.firstAlgebraic).name();
        horizon.addRow((name + point).intern(), node, residual, 0, 0);
    }
}
