package io.sqp4j.model.control;

import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.Op;
import java.util.Arrays;

/** Writes the equations that tie a stage's end to its start: one for each internal state and each next state. */
final class Discretization {
    private final Horizon horizon;
    private final Stage stage;
    private final Graph graph;

    Discretization(Horizon horizon) {
        this.horizon = horizon;
        stage = horizon.stage;
        graph = horizon.graph;
    }

    /** Adds the equations of the stage that follows a node, and returns their rows. */
    int[] addEquations(int node) {
        int[] bodies = stage.integrator.kind == Integrator.Kind.COLLOCATION
                ? collocation(node)
                : plus(explicitEnd(node), -1, horizon.states(node + 1));
        int[] rows = new int[bodies.length];
        for (int i = 0; i < rows.length; i++) {
            String name =
                    "dynamics of " + stage.states.get(i % stage.states.size()).handle();
            if (i < stage.internalCount()) {
                name += " at point " + (i / stage.states.size() + 1) + " of stage";
            }
            rows[i] = horizon.addRow(name.intern(), node, bodies[i], 0, 0);
        }
        return rows;
    }

    private int[] explicitEnd(int node) {
        int[] states = horizon.states(node);
        return switch (stage.integrator.kind) {
            case DISCRETE -> rates(node, states, 0);
            case EULER -> plus(states, stage.length, rates(node, states, 0));
            default -> {
                for (int step = 0; step < stage.integrator.count; step++) {
                    states = rungeKuttaStep(node, states, step);
                }
                yield states;
            }
        };
    }

    private int[] rungeKuttaStep(int node, int[] states, int step) {
        double fraction = 1.0 / stage.integrator.count;
        double h = stage.length * fraction;
        int[] k1 = rates(node, states, step * fraction);
        int[] k2 = rates(node, plus(states, h / 2, k1), (step + 0.5) * fraction);
        int[] k3 = rates(node, plus(states, h / 2, k2), (step + 0.5) * fraction);
        int[] k4 = rates(node, plus(states, h, k3), (step + 1) * fraction);
        return plus(states, h / 6, plus(plus(plus(k1, 2, k2), 2, k3), 1, k4));
    }

    /** The polynomial through the stage's start and its points must have the plant's slope at each point. */
    private int[] collocation(int node) {
        int count = stage.states.size();
        double[] points = Radau.points(stage.integrator.count);
        int[] bodies = new int[stage.integrator.count * count];
        for (int i = 1; i < points.length; i++) {
            int[] rates = rates(node, horizon.internalStates(node, i - 1), points[i]);
            int[] balance = Arrays.stream(rates)
                    .map(rate -> graph.unary(Op.SCALE, rate, stage.length))
                    .toArray();
            for (int j = 0; j < points.length; j++) {
                int[] states = j == 0 ? horizon.states(node) : horizon.internalStates(node, j - 1);
                balance = plus(balance, -Radau.slope(points, j, i), states);
            }
            System.arraycopy(balance, 0, bodies, (i - 1) * count, count);
        }
        return bodies;
    }

    private int[] rates(int node, int[] states, double fraction) {
        return horizon.write(stage.dynamicsSlots, node, states, fraction);
    }

    private int[] plus(int[] a, double factor, int[] b) {
        int[] sum = new int[a.length];
        Arrays.setAll(sum, i -> graph.add(a[i], factor, b[i]));
        return sum;
    }
}
