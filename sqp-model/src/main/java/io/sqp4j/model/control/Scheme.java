package io.sqp4j.model.control;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The formulas of an {@link Integrator} over one stage.
 *
 * @param <T> what a function is written as
 */
abstract class Scheme<T> {
    private final Integrator integrator;
    private final double length;

    /** Takes the stage's length, or 1 if the rates come multiplied by it. */
    Scheme(Integrator integrator, double length) {
        this.integrator = integrator;
        this.length = length;
    }

    /** Returns a + factor × b. */
    abstract T add(T a, double factor, T b);

    abstract T scale(T a, double factor);

    /** Returns the dynamics at a fraction of the stage. It is called once for each of the integrator's evaluations. */
    abstract List<T> rates(List<T> states, double fraction);

    /** Returns the end of the stage by an explicit method. */
    final List<T> end(List<T> start) {
        return switch (integrator.kind) {
            case DISCRETE -> rates(start, 0);
            case EULER -> plus(start, length, rates(start, 0));
            default -> {
                List<T> states = start;
                for (int step = 0; step < integrator.count; step++) {
                    states = rungeKuttaStep(states, step);
                }
                yield states;
            }
        };
    }

    /**
     * Returns the residuals of collocation, point by point: the polynomial through the stage's start and its points must
     * have the plant's slope at each point.
     *
     * @param states at the start and at each point, of which the last is the end
     */
    final List<T> residuals(List<List<T>> states) {
        double[] points = Radau.points(integrator.count);
        List<T> residuals = new ArrayList<>();
        for (int i = 1; i < points.length; i++) {
            List<T> balance = rates(states.get(i), points[i]).stream()
                    .map(rate -> scale(rate, length))
                    .toList();
            for (int j = 0; j < points.length; j++) {
                balance = plus(balance, -Radau.slope(points, j, i), states.get(j));
            }
            residuals.addAll(balance);
        }
        return residuals;
    }

    final List<T> plus(List<T> a, double factor, List<T> b) {
        return IntStream.range(0, a.size())
                .mapToObj(i -> add(a.get(i), factor, b.get(i)))
                .toList();
    }

    private List<T> rungeKuttaStep(List<T> states, int step) {
        double fraction = 1.0 / integrator.count;
        double h = length * fraction;
        List<T> k1 = rates(states, step * fraction);
        List<T> k2 = rates(plus(states, h / 2, k1), (step + 0.5) * fraction);
        List<T> k3 = rates(plus(states, h / 2, k2), (step + 0.5) * fraction);
        List<T> k4 = rates(plus(states, h, k3), (step + 1) * fraction);
        return plus(states, h / 6, plus(plus(plus(k1, 2, k2), 2, k3), 1, k4));
    }
}
