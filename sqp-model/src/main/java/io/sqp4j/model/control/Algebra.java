package io.sqp4j.model.control;

import org.jspecify.annotations.Nullable;

/** The algebraic states at every node, as functions of the node's other unknowns. */
final class Algebra {
    /** The latest solution at each node. The next begins there, and so stays on one branch. */
    final double[][] values;

    private final Stage stage;
    private final double[] data;
    private final @Nullable ImplicitSystem system;

    /** Takes the problem's data, which it reads at each solve. */
    Algebra(Stage stage, double[] data) {
        this.stage = stage;
        this.data = data;
        values = new double[stage.horizon + 1][stage.algebraicCount()];
        for (double[] node : values) {
            for (int i = 0; i < node.length; i++) {
                Stage.Unknown unknown = stage.unknowns.get(stage.firstAlgebraic + i);
                node[i] = Math.max(unknown.lower(), Math.min(unknown.upper(), unknown.start()));
            }
        }
        system = stage.algebraicCount() == 0 ? null : systemOf(stage);
    }

    /** Solves at a node of a plan, and returns whether it could. If not, the values stay. */
    boolean solve(int node, double[] plan) {
        // The last node has no controls, so it borrows the last stage's for the states that follow them.
        int first = node * stage.stride();
        return solve(node, plan, first, node < stage.horizon ? first : first - stage.stride());
    }

    /** The same, with the carried places and the controls counted from two indices of an array. */
    boolean solve(int node, double[] source, int ofCarried, int ofControls) {
        if (system == null) {
            return true;
        }
        Horizon.select(stage, data, node, system);
        System.arraycopy(source, ofCarried, system.point, 0, stage.firstControl);
        System.arraycopy(
                source, ofControls + stage.firstControl, system.point, stage.firstControl, stage.controlCount());
        System.arraycopy(values[node], 0, system.point, stage.firstAlgebraic, stage.algebraicCount());
        system.solve();
        for (int place = stage.firstAlgebraic; place < stage.unknowns.size(); place++) {
            if (Double.isFinite(system.point[place])) {
                values[node][place - stage.firstAlgebraic] = system.point[place];
            } else if (node <= stage.lastNodeOf(place)) {
                return false;
            }
        }
        return true;
    }

    /** Computes the derivatives at the last solution. */
    void differentiate() {
        if (system != null) {
            system.differentiate();
        }
    }

    double slope(int place, int byPlace) {
        return system == null ? 0 : system.slopeOfUnknown(place - stage.firstAlgebraic, byPlace);
    }

    private static ImplicitSystem systemOf(Stage stage) {
        Horizon horizon = Horizon.ofOneStage(stage);
        horizon.addAlgebraicEquations(stage.algebraicCount(), 0);
        return new ImplicitSystem(horizon.compile(), stage.firstAlgebraic, unknown -> false);
    }
}
