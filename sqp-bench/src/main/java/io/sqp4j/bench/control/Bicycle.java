package io.sqp4j.bench.control;

import static io.sqp4j.model.Functions.cos;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.tan;

import io.sqp4j.model.Expression;
import java.util.List;

/**
 * A car that chases a point round a figure of eight, with limits on steering, acceleration and speed. It is the kinematic
 * bicycle model, in metres, seconds and radians. It starts on the track and along it.
 */
public final class Bicycle implements Plant {
    private static final int EAST = 0;
    private static final int NORTH = 1;
    private static final int HEADING = 2;
    private static final int SPEED = 3;
    private static final int ACCELERATION = 0;
    private static final int STEERING = 1;

    private static final double WHEELBASE = 2.7;
    private static final double TRACK_HALF_LENGTH = 40;
    private static final double TRACK_HALF_WIDTH = 18;
    private static final double LAP_RADIANS_PER_SECOND = 0.15;

    @Override
    public double secondsPerStep() {
        return 0.1;
    }

    @Override
    public boolean usesRungeKutta() {
        return false;
    }

    @Override
    public List<Quantity> states() {
        return List.of(
                Quantity.free("east", 0, 0),
                Quantity.free("north", 0, 0),
                Quantity.free("heading", 0.73, 0.003),
                new Quantity("speed", 0, 12, 8, 0.02));
    }

    @Override
    public List<Quantity> controls() {
        return List.of(new Quantity("acceleration", -3, 2, 0, 0), new Quantity("steering", -0.5, 0.5, 0, 0));
    }

    @Override
    public List<Pillar> pillars() {
        return List.of();
    }

    @Override
    public Expression[] rates(Expression[] state, Expression[] control) {
        Expression speed = state[SPEED];
        Expression turning = speed.times(tan(control[STEERING])).dividedBy(WHEELBASE);
        return new Expression[] {
            speed.times(cos(state[HEADING])), speed.times(sin(state[HEADING])), turning, control[ACCELERATION]
        };
    }

    @Override
    public Expression[] target(Expression seconds) {
        Expression lap = seconds.times(LAP_RADIANS_PER_SECOND);
        return new Expression[] {
            sin(lap).times(TRACK_HALF_LENGTH), sin(lap.times(2.0)).times(TRACK_HALF_WIDTH)
        };
    }

    @Override
    public Expression stateCost(Expression[] state, Expression seconds) {
        Expression[] target = target(seconds);
        return state[EAST]
                .minus(target[EAST])
                .squared()
                .plus(state[NORTH].minus(target[NORTH]).squared());
    }

    @Override
    public Expression controlCost(Expression[] control) {
        return control[ACCELERATION]
                .squared()
                .times(0.5)
                .plus(control[STEERING].squared().times(10.0));
    }
}
