package io.sqp4j.bench.control;

import static io.sqp4j.model.Functions.cos;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sum;

import io.sqp4j.model.Expression;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A quadrotor in gusts, which follows a point round a circle on which three pillars stand. Its states are position,
 * velocity, Euler angles and body rates, and its controls are the four rotors' thrusts, in SI units.
 */
final class Quadrotor implements Plant {
    private static final double GRAVITY = 9.81;
    private static final double MASS = 1;
    private static final double ARM = 0.2;
    private static final double TILT_INERTIA = 0.01;
    private static final double YAW_INERTIA = 0.02;
    private static final double TORQUE_PER_THRUST = 0.02;
    private static final double HOVER_THRUST = MASS * GRAVITY / 4;
    private static final double MOST_THRUST = 4;

    private static final double RADIUS = 3;
    private static final double HEIGHT = 2;
    private static final double RADIANS_PER_SECOND = 0.7;

    /** In each step: 0.75 m/s² of gust, and 1.25 rad/s² of turbulence. */
    private static final double GUST = 0.03;

    private static final double TURBULENCE = 0.05;

    @Override
    public double secondsPerStep() {
        return 0.04;
    }

    @Override
    public boolean usesRungeKutta() {
        return true;
    }

    @Override
    public List<Quantity> states() {
        return List.of(
                Quantity.free("east", RADIUS, 0),
                Quantity.free("north", 0, 0),
                Quantity.free("up", HEIGHT, 0),
                Quantity.free("east speed", 0, GUST),
                Quantity.free("north speed", 0, GUST),
                Quantity.free("up speed", 0, GUST),
                Quantity.free("roll", 0, 0),
                Quantity.free("pitch", 0, 0),
                Quantity.free("yaw", 0, 0),
                Quantity.free("roll rate", 0, TURBULENCE),
                Quantity.free("pitch rate", 0, TURBULENCE),
                Quantity.free("yaw rate", 0, TURBULENCE));
    }

    @Override
    public List<Quantity> controls() {
        return IntStream.range(0, 4)
                .mapToObj(rotor -> new Quantity("thrust " + rotor, 0, MOST_THRUST, HOVER_THRUST, 0))
                .toList();
    }

    @Override
    public List<Pillar> pillars() {
        return List.of(new Pillar(0, 3.15, 0.4), new Pillar(-2.5, -1.4, 0.4), new Pillar(1.6, -2.7, 0.4));
    }

    @Override
    public Expression[] rates(Expression[] x, Expression[] thrust) {
        Expression roll = x[6];
        Expression pitch = x[7];
        Expression yaw = x[8];
        Expression lift = sum(thrust).dividedBy(MASS);
        Expression forward = cos(roll).times(sin(pitch));
        Expression turn = x[10].times(sin(roll)).plus(x[11].times(cos(roll))).dividedBy(cos(pitch));
        double coupling = (YAW_INERTIA - TILT_INERTIA) / TILT_INERTIA;
        return new Expression[] {
            x[3],
            x[4],
            x[5],
            lift.times(forward.times(cos(yaw)).plus(sin(roll).times(sin(yaw)))),
            lift.times(forward.times(sin(yaw)).minus(sin(roll).times(cos(yaw)))),
            lift.times(cos(roll).times(cos(pitch))).minus(GRAVITY),
            x[9].plus(turn.times(sin(pitch))),
            x[10].times(cos(roll)).minus(x[11].times(sin(roll))),
            turn,
            thrust[1]
                    .minus(thrust[3])
                    .times(ARM / TILT_INERTIA)
                    .minus(x[10].times(x[11]).times(coupling)),
            thrust[2]
                    .minus(thrust[0])
                    .times(ARM / TILT_INERTIA)
                    .plus(x[9].times(x[11]).times(coupling)),
            thrust[0].minus(thrust[1]).plus(thrust[2]).minus(thrust[3]).times(TORQUE_PER_THRUST / YAW_INERTIA)
        };
    }

    @Override
    public Expression[] target(Expression seconds) {
        Expression angle = seconds.times(RADIANS_PER_SECOND);
        return new Expression[] {cos(angle).times(RADIUS), sin(angle).times(RADIUS)};
    }

    @Override
    public Expression stateCost(Expression[] x, Expression seconds) {
        Expression[] target = target(seconds);
        Expression miss = sum(
                x[0].minus(target[0]).squared(),
                x[1].minus(target[1]).squared(),
                x[2].minus(HEIGHT).squared());
        return sum(
                miss.times(10.0),
                squares(x, 3).times(0.1),
                squares(x, 6),
                squares(x, 9).times(0.1));
    }

    @Override
    public Expression controlCost(Expression[] thrust) {
        return sum(4, rotor -> thrust[rotor].minus(HOVER_THRUST).squared()).times(0.5);
    }

    private static Expression squares(Expression[] x, int first) {
        return sum(3, axis -> x[first + axis].squared());
    }
}
