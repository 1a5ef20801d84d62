package io.sqp4j.model.control;

import io.sqp4j.model.control.Stage.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Simulates any one stage by the problem's own integrator: from the carried places and the controls of a node to those of
 * the next, and to the constraints at both.
 */
final class StageMap {
    /** Begins with the inputs, by their places. */
    final double[] point;

    final double[] rows;

    /** The row of the first carried place at the stage's end. */
    final int firstEnd;

    /** The rows of the first path constraint of a stage at its start, and of the first on states alone at its end. */
    final int firstPath;

    final int firstNextPath;

    /** The row of the first measurement at the stage's start. */
    final int firstOutput;

    final Algebra algebra;

    private final Stage stage;
    private final double[] data;
    private final ImplicitSystem system;

    /** The place that each unknown is a value of. */
    private final int[] places;

    /** Takes the problem's data, which it reads at each simulation. */
    StageMap(Stage stage, double[] data) {
        this(stage, data, stage.integrator);
    }

    /** Takes another integrator, which has the same unknowns as the problem's. */
    StageMap(Stage stage, double[] data, Integrator integrator) {
        this.stage = stage;
        this.data = data;
        algebra = new Algebra(stage, data);
        Horizon horizon = Horizon.ofOneStage(stage);
        places = addUnknowns(horizon, integrator);
        firstEnd = places.length;
        firstPath = firstEnd + stage.firstControl;
        firstNextPath = firstPath + stage.stagePaths.size();
        firstOutput = firstNextPath + stage.statePathCount;
        int[] paths = stage.stagePaths.stream().mapToInt(Path::slot).toArray();
        horizon.addFreeRows(Arrays.copyOf(horizon.places[1], stage.firstControl));
        horizon.addFreeRows(horizon.write(paths, 0));
        horizon.addFreeRows(horizon.write(Arrays.copyOf(paths, stage.statePathCount), 1));
        horizon.addFreeRows(horizon.write(stage.outputSlots, 0));

        system = new ImplicitSystem(horizon.compile(), stage.firstAlgebraic, i -> places[i] < stage.firstControl);
        point = system.point;
        rows = system.rows;
    }

    /** Takes the inputs from a node of a plan. At the last node, the controls stay as they were. */
    void load(int node, double[] plan) {
        System.arraycopy(
                plan,
                node * stage.stride(),
                point,
                0,
                node < stage.horizon ? stage.firstAlgebraic : stage.firstControl);
    }

    /**
     * Simulates the stage after a node from the inputs, and returns whether its end is finite. The integrator's unknowns
     * begin at the stage's start, so of several solutions it finds the one that the plant would reach first.
     */
    boolean simulate(int node) {
        Horizon.select(stage, data, node, system);
        algebra.solve(node, point, 0, 0);
        for (int i = 0; i < places.length; i++) {
            point[stage.firstAlgebraic + i] = valueAtStart(places[i], node, point, 0);
        }
        boolean isFinite = system.solve();
        for (int place = 0; place < stage.firstControl; place++) {
            isFinite &= Double.isFinite(rows[firstEnd + place]);
        }
        return isFinite;
    }

    /** Writes the last simulation into the stage after a node of a plan. What is not finite is left out. */
    void store(int node, double[] plan) {
        int first = node * stage.stride();
        System.arraycopy(point, 0, plan, first, stage.firstAlgebraic);
        for (int i = 0; i < stage.internalCount() + stage.firstControl; i++) {
            double value = i < stage.internalCount()
                    ? point[stage.unknowns.size() + i]
                    : rows[firstEnd + i - stage.internalCount()];
            if (Double.isFinite(value)) {
                plan[first + stage.firstAlgebraic + i] = value;
            }
        }
    }

    /** Sets the integrator's unknowns and the end of the stage after a node to the values at its start. */
    void hold(int node, double[] plan) {
        int first = node * stage.stride();
        algebra.solve(node, plan);
        for (int i = 0; i < stage.internalCount(); i++) {
            plan[first + stage.firstAlgebraic + i] = valueAtStart(stage.placeOfInternal(i), node, plan, first);
        }
        System.arraycopy(plan, first, plan, first + stage.stride(), stage.firstControl);
    }

    /** Computes the derivatives of the last simulation. */
    void differentiate() {
        system.differentiate();
    }

    double slope(int row, int place) {
        return system.slopeOfRow(row, place);
    }

    private double valueAtStart(int place, int node, double[] source, int first) {
        return place < stage.firstAlgebraic
                ? source[first + place]
                : algebra.values[node][place - stage.firstAlgebraic];
    }

    /** Adds each unknown and its equation, and returns their places. */
    private int[] addUnknowns(Horizon horizon, Integrator integrator) {
        List<Integer> added = new ArrayList<>();
        for (int place = stage.firstAlgebraic; place < stage.unknowns.size(); place++) {
            added.add(place);
        }
        horizon.addAlgebraicEquations(stage.algebraicCount(), 0);
        horizon.addInternals(0);
        for (int i = 0; i < stage.internalCount(); i++) {
            added.add(stage.placeOfInternal(i));
        }
        for (int i = 0; stage.integrator.isImplicit() && i < stage.statePlaces.length; i++) {
            horizon.addVariable(stage.statePlaces[i], 1);
            added.add(stage.statePlaces[i]);
        }
        int[] end = new Discretization(horizon, 0, integrator).addImplicitEquations();
        System.arraycopy(end, 0, horizon.places[1], 0, end.length);
        int atEnd = stage.algebraicCountAt(stage.horizon);
        for (int place = stage.firstAlgebraic; place < stage.firstAlgebraic + atEnd; place++) {
            horizon.addVariable(place, 1);
            added.add(place);
        }
        horizon.addAlgebraicEquations(atEnd, 1);
        return added.stream().mapToInt(Integer::intValue).toArray();
    }
}
