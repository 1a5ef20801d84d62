package io.sqp4j.model.control;

import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.control.Stage.Kind;
import io.sqp4j.model.control.Stage.Path;
import io.sqp4j.model.control.Stage.Rate;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.Names;
import io.sqp4j.model.graph.Op;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * An optimal-control problem as an ordinary one, by multiple shooting or collocation. A free parameter is one variable, and
 * a control's previous value none. The variables of the nodes come first, then the free parameters, then the slacks of soft
 * constraints. After the parameters of the {@link Horizon} come the measured states and the last controls, by their places.
 */
final class Transcription {
    /** What a row or a variable is at a node. A path constraint has a row and up to two slacks. */
    private record Role(Object function, int side, int node) {
        Role atNextNode() {
            return new Role(function, side, node + 1);
        }
    }

    final ModelProblem problem;
    final int firstMeasurement;

    /** The variable for each place at each node, or -1, and the first of the integrator's in each stage. */
    final int[][] variables;

    final int[] firstInternal;

    /** For each variable and each row, the one that takes its place a stage later. At the end that is itself. */
    final int[] variableSources;

    final int[] rowSources;

    private final Stage stage;

    Transcription(Stage stage) {
        this.stage = stage;
        Horizon horizon = new Horizon(stage);
        Definition definition = horizon.definition;
        firstMeasurement = definition.parameters.size();
        variables = new int[stage.horizon + 1][stage.unknowns.size()];
        firstInternal = new int[stage.horizon];
        Map<Role, Integer> rows = new HashMap<>();
        Map<Role, Integer> columns = new HashMap<>();
        for (int node = 0; node <= stage.horizon; node++) {
            addVariables(horizon, node, columns);
        }
        addSharedVariables(horizon);
        addInitialCondition(horizon);
        horizon.addCost(horizon.write(stage.initialCostSlot, 0));
        for (int node = 0; node <= stage.horizon; node++) {
            horizon.addCost(horizon.write(node < stage.horizon ? stage.stageCostSlot : stage.terminalCostSlot, node));
            addPaths(horizon, node, rows, columns);
            addEquations(horizon, node, rows);
        }
        rowSources = sources(rows, definition.constraints.size());
        variableSources = sources(columns, definition.variables.size());
        problem = horizon.compile();
    }

    /** Writes a point of the problem into a plan of the real-time iteration, but for the last controls at node 0. */
    void toPlan(double[] point, double[] plan, double[][] algebraicStates) {
        for (int node = 0; node <= stage.horizon; node++) {
            int first = node * stage.stride();
            for (int place = 0; place < stage.firstAlgebraic; place++) {
                if (variables[node][place] >= 0) {
                    plan[first + place] = point[variables[node][place]];
                }
            }
            if (node < stage.horizon) {
                System.arraycopy(point, firstInternal[node], plan, first + stage.firstAlgebraic, stage.internalCount());
            }
            for (int place = stage.firstAlgebraic; place < stage.unknowns.size(); place++) {
                int index = variables[Math.min(node, stage.lastNodeOf(place))][place];
                algebraicStates[node][place - stage.firstAlgebraic] = point[index];
            }
        }
    }

    /** Writes a plan into a point, whose slacks stay. */
    void toPoint(double[] plan, double[][] algebraicStates, double[] point) {
        for (int node = 0; node <= stage.horizon; node++) {
            for (int place = 0; place < stage.unknowns.size(); place++) {
                if (variables[node][place] >= 0 && stage.unknowns.get(place).kind() != Kind.PREVIOUS) {
                    point[variables[node][place]] = stage.valueIn(plan, algebraicStates, place, node);
                }
            }
            if (node < stage.horizon) {
                int first = node * stage.stride() + stage.firstAlgebraic;
                System.arraycopy(plan, first, point, firstInternal[node], stage.internalCount());
            }
        }
    }

    private void addVariables(Horizon horizon, int node, Map<Role, Integer> columns) {
        Arrays.fill(variables[node], -1);
        for (int place = 0; place < stage.unknowns.size(); place++) {
            Kind kind = stage.unknowns.get(place).kind();
            if (kind != Kind.PREVIOUS && kind != Kind.FREE_PARAMETER && node <= stage.lastNodeOf(place)) {
                variables[node][place] = horizon.addVariable(place, node);
                columns.put(new Role(place, 0, node), variables[node][place]);
            }
        }
        if (node < stage.horizon) {
            firstInternal[node] = horizon.definition.variables.size();
            horizon.addInternals(node);
            for (int i = 0; i < stage.internalCount(); i++) {
                columns.put(new Role(i, 1, node), firstInternal[node] + i);
            }
        }
    }

    private void addSharedVariables(Horizon horizon) {
        for (int place = stage.firstFree; place < stage.firstControl; place++) {
            if (stage.unknowns.get(place).kind() == Kind.FREE_PARAMETER) {
                variables[0][place] = horizon.addVariable(place, 0);
                for (int node = 1; node <= stage.horizon; node++) {
                    share(horizon, node, place, 0, place);
                }
            }
        }
        for (Rate rate : stage.rates) {
            for (int node = 1; node <= stage.horizon; node++) {
                share(horizon, node, rate.previous(), node - 1, rate.control());
            }
        }
    }

    private void share(Horizon horizon, int node, int place, int sourceNode, int sourcePlace) {
        variables[node][place] = variables[sourceNode][sourcePlace];
        horizon.places[node][place] = horizon.places[sourceNode][sourcePlace];
    }

    private void addInitialCondition(Horizon horizon) {
        for (int place = 0; place < stage.firstFree; place++) {
            Stage.Unknown unknown = stage.unknowns.get(place);
            if (unknown.kind() == Kind.PREVIOUS) {
                horizon.places[0][place] = horizon.addParameter(unknown.handle().name(), Names.PLAIN, 0);
            } else {
                String name = "measured " + unknown.handle();
                int measured = horizon.addParameter(name, Names.PLAIN, unknown.start());
                horizon.addRow(name, Names.PLAIN, horizon.graph.add(horizon.places[0][place], -1, measured), 0, 0);
            }
        }
    }

    private void addEquations(Horizon horizon, int node, Map<Role, Integer> rows) {
        int first = horizon.definition.constraints.size();
        horizon.addAlgebraicEquations(stage.algebraicCountAt(node), node);
        if (node < stage.horizon) {
            new Discretization(horizon, node).addEquations();
        }
        for (int row = first; row < horizon.definition.constraints.size(); row++) {
            rows.put(new Role(row - first, 0, node), row);
        }
    }

    private void addPaths(Horizon horizon, int node, Map<Role, Integer> rows, Map<Role, Integer> slacks) {
        List<Path> paths = stage.pathsOf(node).stream()
                .filter(path -> path.appliesAt(node) && path.boundedPlace() < 0)
                .toList();
        int[] bodies = horizon.write(paths.stream().mapToInt(Path::slot).toArray(), node);
        for (int p = 0; p < bodies.length; p++) {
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
