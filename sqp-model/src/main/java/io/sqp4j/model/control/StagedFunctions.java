package io.sqp4j.model.control;

import io.sqp4j.Option;
import io.sqp4j.Solver;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.control.Stage.Path;
import io.sqp4j.model.graph.Names;
import io.sqp4j.model.graph.Op;
import io.sqp4j.spi.support.RealTimeIteration;
import io.sqp4j.spi.support.StageLayout;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The functions of an optimal-control problem as the real-time iteration reads them. They are one model over the whole
 * horizon, so that the stages are evaluated together, in blocks.
 *
 * <p>A free parameter is a state that does not change, and a control's previous value one that copies the control. An
 * algebraic state at a node is solved for before each evaluation, and stands in the model as its tangent there, whose
 * coefficients are parameters. So costs and constraints have their exact values and slopes, in states and controls alone.
 */
final class StagedFunctions implements StageLayout.Simulator {
    /** The least fraction of a stage that a rate is taken over. A shorter time would magnify the controls' rounding. */
    private static final double LEAST_INTERVAL = 1e-7;

    final ModelProblem problem;
    final @Nullable ModelProblem otherCost;
    final StageLayout layout;
    final StageMap map;

    /** The problem's data and bounds as the functions have them. */
    final double[] data;

    final double[] lower;
    final double[] upper;

    private final Stage stage;
    /**
     * Simulates the plans among which a large step is chosen. Runge-Kutta steps are halved here: where the plant turns
     * stiff, the cheapest plan would otherwise be one that profits by their error.
     */
    private final StageMap rollout;

    /** The places that each algebraic state depends on. */
    private final int[][] arguments;

    private int boundChanges = -1;

    StagedFunctions(Stage stage, double tolerance) {
        this.stage = stage;
        data = new double[Horizon.indexOfReference(stage, stage.references.size(), 0)];
        Arrays.fill(data, Double.NaN);
        lower = new double[stage.unknowns.size()];
        upper = new double[lower.length];
        map = new StageMap(stage, data);
        rollout = stage.integrator.kind == Integrator.Kind.RUNGE_KUTTA && stage.algebraicCount() == 0
                ? new StageMap(stage, data, Integrator.rungeKutta(2 * stage.integrator.count))
                : map;
        arguments = new int[stage.algebraicCount()][];
        Arrays.setAll(
                arguments,
                z -> IntStream.range(0, stage.firstAlgebraic)
                        .filter(place -> stage.dependsOn(stage.firstAlgebraic + z, place))
                        .toArray());
        CostTerms initialCost = new CostTerms(stage, stage.initialCostSlot);
        CostTerms stageCost = new CostTerms(stage, stage.stageCostSlot);
        CostTerms terminalCost = new CostTerms(stage, stage.terminalCostSlot);
        Horizon horizon = newHorizon();
        horizon.elapsed = horizon.addParameter("elapsed", Names.PLAIN, Double.MAX_VALUE);
        for (int node = 0; node < stage.horizon; node++) {
            addPaths(horizon, node);
            stageCost.writeSquares(horizon, node);
            if (node == 0) {
                initialCost.writeSquares(horizon, 0);
            } else {
                IntStream.range(0, 2 * initialCost.squareCount())
                        .forEach(row -> horizon.addFreeRows(horizon.graph.constant(0)));
            }
            new Discretization(horizon, node).addEquations();
        }
        addPaths(horizon, stage.horizon);
        terminalCost.writeSquares(horizon, stage.horizon);
        problem = horizon.compile();
        otherCost = otherCost(initialCost, stageCost, terminalCost);
        layout = new StageLayout(
                stage.horizon,
                stage.firstControl,
                stage.firstFree,
                stage.controlCount(),
                stage.internalCount(),
                !stage.integrator.isImplicit() && stage.algebraicCount() == 0,
                nodeOf(stage.stagePaths, stageCost.squareCount() + initialCost.squareCount()),
                nodeOf(stage.terminalPaths, terminalCost.squareCount()),
                stage.statePathCount,
                stage.nonlinearStates(),
                tolerance,
                this);
    }

    static StagedFunctions of(Stage stage, Solver solver) {
        if (!(solver instanceof RealTimeIteration.Source)) {
            throw new IllegalArgumentException("real-time ticks need a solver from Solver.create, but got " + solver);
        }
        return new StagedFunctions(stage, solver.options().get(Option.FEASIBILITY_TOLERANCE));
    }

    RealTimeIteration newIteration(Solver solver) {
        return ((RealTimeIteration.Source) solver).realTimeIteration(problem, otherCost, layout);
    }

    /** Takes over a problem's latest data and bounds. */
    void read(ControlProblem source, RealTimeIteration iteration) {
        for (int p = 0; p < data.length; p++) {
            if (data[p] != source.data[p]) {
                data[p] = source.data[p];
                setParameter(p, data[p]);
            }
        }
        if (boundChanges != source.boundChanges) {
            boundChanges = source.boundChanges;
            System.arraycopy(source.lower, 0, lower, 0, lower.length);
            System.arraycopy(source.upper, 0, upper, 0, upper.length);
            for (int node = 0; node <= stage.horizon; node++) {
                setBounds(node);
            }
            iteration.boundsChanged();
        }
    }

    /** Lets the first stage's rate limits count only the time since the last controls, if that is less than a stage. */
    void setElapsed(double time) {
        if (stage.interval != null) {
            double finite = Math.min(time, Double.MAX_VALUE);
            problem.setParameter(problem.parameterCount() - 1, Math.max(finite, LEAST_INTERVAL * stage.length));
        }
    }

    /** Starts an iteration afresh from a point of a problem. */
    void load(ControlProblem source, double[] point, RealTimeIteration iteration) {
        System.arraycopy(source.present, 0, iteration.plan(), 0, stage.firstFree);
        source.transcription.toPlan(point, iteration.plan(), map.algebra.values);
        iteration.restart();
    }

    @Override
    public boolean moveTo(double[] plan) {
        int next = data.length;
        for (int node = 0; arguments.length > 0 && node <= stage.horizon; node++) {
            if (!map.algebra.solve(node, plan)) {
                return false;
            }
            map.algebra.differentiate();
            for (int z = 0; z < stage.algebraicCountAt(node); z++) {
                setParameter(next++, map.algebra.values[node][z]);
                for (int place : arguments[z]) {
                    double slope = map.algebra.slope(stage.firstAlgebraic + z, place);
                    if (!Double.isFinite(slope)) {
                        return false;
                    }
                    setParameter(next++, slope);
                    setParameter(next++, plan[node * stage.stride() + place]);
                }
            }
        }
        return true;
    }

    @Override
    public boolean simulate(int node, double[] plan) {
        rollout.load(node, plan);
        boolean isFinite = rollout.simulate(node);
        rollout.store(node, plan);
        return isFinite;
    }

    @Override
    public void hold(int node, double[] plan) {
        map.hold(node, plan);
    }

    private void setParameter(int index, double value) {
        problem.setParameter(index, value);
        if (otherCost != null) {
            otherCost.setParameter(index, value);
        }
    }

    private void setBounds(int node) {
        for (int place = 0; place < stage.firstAlgebraic; place++) {
            if (stage.isBounded(place, node)) {
                problem.setVariableBounds(node * stage.stride() + place, lower[place], upper[place]);
            }
        }
        List<Path> paths = stage.pathsOf(node);
        for (int p = 0; p < paths.size(); p++) {
            int place = paths.get(p).boundedPlace();
            if (place >= 0 && paths.get(p).appliesAt(node)) {
                problem.setConstraintBounds(layout.firstPath(node) + p, lower[place], upper[place]);
            }
        }
    }

    private Horizon newHorizon() {
        Horizon horizon = new Horizon(stage);
        horizon.definition.isEvaluatedOften = true;
        for (int node = 0; node <= stage.horizon; node++) {
            for (int place = 0; place < (node < stage.horizon ? stage.firstAlgebraic : stage.firstControl); place++) {
                horizon.addVariable(place, node);
            }
            if (node < stage.horizon) {
                horizon.addInternals(node);
            }
            for (int z = 0; z < stage.algebraicCountAt(node); z++) {
                horizon.places[node][stage.firstAlgebraic + z] = addTangent(horizon, node, arguments[z]);
            }
        }
        return horizon;
    }

    private static int addTangent(Horizon horizon, int node, int[] places) {
        int sum = horizon.addParameter("value", node, 0);
        for (int place : places) {
            int slope = horizon.addParameter("slope", node, 0);
            int move = horizon.graph.add(horizon.places[node][place], -1, horizon.addParameter("base", node, 0));
            sum = horizon.graph.add(sum, 1, horizon.graph.binary(Op.MULTIPLY, slope, move));
        }
        return sum;
    }

    private @Nullable ModelProblem otherCost(CostTerms initialCost, CostTerms stageCost, CostTerms terminalCost) {
        if (!initialCost.hasOthers() && !stageCost.hasOthers() && !terminalCost.hasOthers()) {
            return null;
        }
        Horizon horizon = newHorizon();
        initialCost.writeOthers(horizon, 0);
        for (int node = 0; node <= stage.horizon; node++) {
            (node < stage.horizon ? stageCost : terminalCost).writeOthers(horizon, node);
        }
        return horizon.compile();
    }

    private void addPaths(Horizon horizon, int node) {
        List<Path> paths = stage.pathsOf(node);
        int[] bodies = horizon.write(paths.stream().mapToInt(Path::slot).toArray(), node);
        for (int p = 0; p < bodies.length; p++) {
            Path path = paths.get(p);
            if (path.appliesAt(node)) {
                horizon.addRow(path.name(), node, bodies[p], path.lower(), path.upper());
            } else {
                horizon.addFreeRows(horizon.graph.constant(0));
            }
        }
    }

    private static StageLayout.Node nodeOf(List<Path> paths, int squares) {
        return new StageLayout.Node(paths.stream().map(Path::penalty).toList(), squares);
    }
}
