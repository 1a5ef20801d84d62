package io.sqp4j.model.control;

import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.control.Stage.Path;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.Names;
import io.sqp4j.model.graph.Op;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * An optimal-control problem as an ordinary one, by multiple shooting or collocation. After the variables of the {@link
 * Horizon} come the slacks of soft constraints, and after its parameters the measured state.
 */
final class Transcription {
    /** What a row or a slack is at a node: an equation, or a path constraint or one of its two slacks. */
    private record Role(Object function, int side, int node) {
        Role atNextNode() {
            return new Role(function, side, node + 1);
        }
    }

    final ModelProblem problem;
    final int firstMeasurement;

    /** For each variable and each row, the one that takes its place a stage later. At the end that is itself. */
    final int[] variableSources;

    final int[] rowSources;

    Transcription(Stage stage) {
        Horizon horizon = new Horizon(stage);
        Definition definition = horizon.definition;
        int planSize = definition.variables.size();
        firstMeasurement = definition.parameters.size();
        Map<Role, Integer> rows = new HashMap<>();
        Map<Role, Integer> slacks = new HashMap<>();
        addInitialCondition(horizon);
        Discretization discretization = new Discretization(horizon);
        for (int node = 0; node <= stage.horizon; node++) {
            horizon.addCost(horizon.write(new int[] {stage.costSlotOf(node)}, node)[0]);
            addPaths(horizon, node, rows, slacks);
            int[] equations = node < stage.horizon ? discretization.addEquations(node) : new int[0];
            for (int i = 0; i < equations.length; i++) {
                rows.put(new Role(i, 0, node), equations[i]);
            }
        }
        rowSources = sources(rows, definition.constraints.size());
        variableSources = sources(slacks, definition.variables.size());
        for (int j = 0; j + stage.stride() < planSize; j++) {
            variableSources[j] = j + stage.stride();
        }
        problem = horizon.compile();
    }

    private static void addInitialCondition(Horizon horizon) {
        int[] states = horizon.states(0);
        for (int i = 0; i < states.length; i++) {
            Stage.Unknown state = horizon.stage.states.get(i);
            String name = "measured " + state.handle();
            int parameter = horizon.definition.addParameter(name, Names.PLAIN);
            horizon.definition.parameters.values.set(parameter, state.start());
            int measured = horizon.definition.parameters.nodes.get(parameter);
            horizon.addRow(name, Names.PLAIN, horizon.graph.add(states[i], -1, measured), 0, 0);
        }
    }

    private static void addPaths(Horizon horizon, int node, Map<Role, Integer> rows, Map<Role, Integer> slacks) {
        List<Path> paths = horizon.stage.pathsOf(node);
        int[] bodies = horizon.write(paths.stream().mapToInt(Path::slot).toArray(), node);
        for (int p = 0; p < bodies.length; p++) {
            if (!horizon.stage.applies(node, p)) {
                continue;
            }
            Path path = paths.get(p);
            int body = bodies[p];
            for (int side = -1; side <= 1 && !path.penalty().isHard(); side += 2) {
                if (Double.isFinite(side < 0 ? path.lower() : path.upper())) {
                    int slack = addSlack(horizon, path, side, node);
                    slacks.put(new Role(path, side, node), slack);
                    body = horizon.graph.add(body, -side, horizon.definition.variables.nodes.get(slack));
                }
            }
            rows.put(new Role(path, 0, node), horizon.addRow(path.name(), node, body, path.lower(), path.upper()));
        }
    }

    private static int addSlack(Horizon horizon, Path path, int side, int node) {
        String name = (side < 0 ? "shortfall of " : "excess of ") + path.name();
        int index = horizon.definition.addVariable(name.intern(), node);
        horizon.definition.variables.setBounds(index, 0, Double.POSITIVE_INFINITY);
        int slack = horizon.definition.variables.nodes.get(index);
        Graph graph = horizon.graph;
        int linear = graph.unary(Op.SCALE, slack, path.penalty().linear());
        horizon.addCost(graph.add(linear, path.penalty().quadratic(), graph.unary(Op.SQUARE, slack)));
        return index;
    }

    private static int[] sources(Map<Role, Integer> indices, int count) {
        int[] sources = IntStream.range(0, count).toArray();
        indices.forEach((role, index) -> sources[index] = indices.getOrDefault(role.atNextNode(), index));
        return sources;
    }
}
