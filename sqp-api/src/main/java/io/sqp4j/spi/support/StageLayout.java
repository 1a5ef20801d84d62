package io.sqp4j.spi.support;

import java.util.List;

/**
 * Where the functions of an optimal-control problem lie in a {@link io.sqp4j.Problem} that holds them for a {@link
 * RealTimeIteration}.
 *
 * <p>The variables of a stage are its states, its controls and the integrator's internal states. The last node has
 * states alone. The rows of a node are its path constraints, then a residual and a weight for each square in its cost,
 * and then, except at the last node, an equation for each internal state and each next state. The Jacobian's
 * entries are sorted by row and column, and none is repeated.
 *
 * @param measured how many of the first states are given at node 0. The others are free there.
 * @param isExplicit whether the equations are F(x, u) - next state
 * @param sharedPaths how many of the first path constraints of a stage are also the first of the last node
 * @param nonlinearStates the states in which the dynamics are not linear
 * @param tolerance the violation up to which a hard constraint holds
 */
public record StageLayout(
        int horizon,
        int states,
        int measured,
        int controls,
        int internals,
        boolean isExplicit,
        Node stage,
        Node terminal,
        int sharedPaths,
        List<Integer> nonlinearStates,
        double tolerance,
        Simulator simulator) {
    /** What the iteration asks of the model beside the values of its functions. */
    public interface Simulator {
        /** Gets the functions ready for evaluation at a plan, and returns whether they can be defined there. */
        boolean moveTo(double[] plan);

        /** Integrates the stage after a node of a plan, in place, and returns whether its end is finite. */
        boolean simulate(int node, double[] plan);

        /** Lets the states of a plan stand still through the stage after a node. */
        void hold(int node, double[] plan);
    }
    /** The cost of a violation v of a path constraint: linear × v + quadratic × v². */
    public record Penalty(double linear, double quadratic) {
        /** Of a constraint that must hold. */
        public static final Penalty HARD = new Penalty(Double.POSITIVE_INFINITY, 0);

        /** Returns whether the constraint must hold. */
        public boolean isHard() {
            return linear == Double.POSITIVE_INFINITY;
        }
    }

    /** The path constraints of a node, and the number of its squares. */
    public record Node(List<Penalty> paths, int squares) {}

    /** Returns what node k holds, for k up to the horizon. */
    public Node node(int k) {
        return k < horizon ? stage : terminal;
    }

    /** Returns the first place of node k that the plan decides, and that no equation sets. */
    public int firstDecided(int k) {
        return k == 0 ? measured : states;
    }

    /** Returns the index of the first state of node k. */
    public int firstVariable(int k) {
        return k * (states + controls + internals);
    }

    /** Returns the row of the first path constraint of node k. */
    public int firstPath(int k) {
        return k * (stage.paths().size() + 2 * stage.squares() + internals + states);
    }

    /** Returns the row of the first residual of node k. */
    public int firstSquare(int k) {
        return firstPath(k) + node(k).paths().size();
    }

    /** Returns the row of the first equation of stage k. */
    public int firstEquation(int k) {
        return firstSquare(k) + 2 * node(k).squares();
    }
}
