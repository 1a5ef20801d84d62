package io.sqp4j.model.control;

import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.control.Stage.Path;
import io.sqp4j.spi.support.StageLayout;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The functions of an optimal-control problem as the real-time iteration reads them. They are one model over the whole
 * horizon, so that the stages are evaluated together, in blocks.
 */
record StagedFunctions(ModelProblem problem, @Nullable ModelProblem otherCost, StageLayout layout) {
    static StagedFunctions of(Stage stage) {
        Horizon horizon = new Horizon(stage);
        horizon.definition.isEvaluatedOften = true;
        Discretization discretization = new Discretization(horizon);
        CostTerms stageCost = new CostTerms(stage.tape, stage.stageCostSlot);
        CostTerms terminalCost = new CostTerms(stage.tape, stage.terminalCostSlot);
        for (int node = 0; node < stage.horizon; node++) {
            addPaths(horizon, node);
            stageCost.writeSquares(horizon, node);
            discretization.addEquations(node);
        }
        addPaths(horizon, stage.horizon);
        terminalCost.writeSquares(horizon, stage.horizon);
        StageLayout layout = new StageLayout(
                stage.horizon,
                stage.states.size(),
                stage.controls.size(),
                stage.internalCount(),
                stage.integrator.kind != Integrator.Kind.COLLOCATION,
                nodeOf(stage.stagePaths, stageCost),
                nodeOf(stage.terminalPaths, terminalCost),
                stage.statePathCount,
                stage.nonlinearStates());
        return new StagedFunctions(horizon.compile(), otherCost(stage, stageCost, terminalCost), layout);
    }

    void setParameter(int index, double value) {
        problem.setParameter(index, value);
        if (otherCost != null) {
            otherCost.setParameter(index, value);
        }
    }

    private static @Nullable ModelProblem otherCost(Stage stage, CostTerms stageCost, CostTerms terminalCost) {
        if (!stageCost.hasOthers() && !terminalCost.hasOthers()) {
            return null;
        }
        Horizon horizon = new Horizon(stage);
        horizon.definition.isEvaluatedOften = true;
        for (int node = 0; node <= stage.horizon; node++) {
            (node < stage.horizon ? stageCost : terminalCost).writeOthers(horizon, node);
        }
        return horizon.compile();
    }

    private static void addPaths(Horizon horizon, int node) {
        List<Path> paths = horizon.stage.pathsOf(node);
        int[] bodies = horizon.write(paths.stream().mapToInt(Path::slot).toArray(), node);
        for (int p = 0; p < bodies.length; p++) {
            Path path = paths.get(p);
            if (horizon.stage.applies(node, p)) {
                horizon.addRow(path.name(), node, bodies[p], path.lower(), path.upper());
            } else {
                horizon.addFreeRow(horizon.graph.constant(0));
            }
        }
    }

    private static StageLayout.Node nodeOf(List<Path> paths, CostTerms cost) {
        return new StageLayout.Node(paths.stream().map(Path::penalty).toList(), cost.squareCount());
    }
}
