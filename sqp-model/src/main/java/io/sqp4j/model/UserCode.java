package io.sqp4j.model;

import io.sqp4j.EvaluationException;
import io.sqp4j.model.UserFunction.Derivative;
import io.sqp4j.model.UserFunction.Value;
import io.sqp4j.model.external.Differences;
import io.sqp4j.model.graph.Checkpoint;
import io.sqp4j.model.graph.Differentiator;
import io.sqp4j.model.graph.External;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Calls the code of a {@link UserFunction} on copies of its arguments, and makes up the derivatives that it lacks. */
final class UserCode implements External {
    private static final long serialVersionUID = 1;

    /**
     * Code must expect arguments within this part of their size from the solver's. Further out the search for a step is
     * only exploring, and an exception there, such as from the end of a table, must not end the solve.
     */
    private static final double NEARBY = 1e-3;

    final double[] sizes;
    final double noise;
    final Value value;
    final @Nullable Derivative gradient;
    final @Nullable Derivative hessian;
    private final String name;

    UserCode(
            String name,
            double[] sizes,
            double noise,
            Value value,
            @Nullable Derivative gradient,
            @Nullable Derivative hessian) {
        this.name = name;
        this.sizes = sizes;
        this.noise = noise;
        this.value = value;
        this.gradient = gradient;
        this.hessian = hessian;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public int arity() {
        return sizes.length;
    }

    @Override
    public boolean hasUsersDerivatives() {
        return gradient != null;
    }

    @Override
    public boolean mayReadData() {
        return true;
    }

    @Override
    public double value(double[] arguments) {
        return valueNear(arguments, arguments);
    }

    @Override
    public Differentiator newDifferentiator() {
        return new Call();
    }

    private double valueNear(double[] point, double[] arguments) {
        Checkpoint.reach();
        try {
            return isFinite(arguments) ? value.at(arguments.clone()) : Double.NaN;
        } catch (RuntimeException failure) {
            rethrowUnlessUndefined(failure, point, arguments);
            return Double.NaN;
        }
    }

    private void writeNear(double[] point, Derivative derivative, double[] arguments, double[] derivatives) {
        Checkpoint.reach();
        boolean isDefined = isFinite(arguments);
        Arrays.fill(derivatives, isDefined ? 0 : Double.NaN);
        try {
            if (isDefined) {
                derivative.write(arguments.clone(), derivatives);
            }
        } catch (RuntimeException failure) {
            rethrowUnlessUndefined(failure, point, arguments);
            Arrays.fill(derivatives, Double.NaN);
        }
    }

    private void rethrowUnlessUndefined(RuntimeException failure, double[] point, double[] arguments) {
        boolean isNearby = true;
        for (int j = 0; j < point.length; j++) {
            isNearby &= !(Math.abs(arguments[j] - point[j]) > NEARBY * sizes[j]);
        }
        if (isNearby && !(failure instanceof EvaluationException)) {
            throw failure;
        }
    }

    private static boolean isFinite(double[] values) {
        for (double value : values) {
            if (!Double.isFinite(value)) {
                return false;
            }
        }
        return true;
    }

    /** The derivatives of one call. The declared noise is that of the value, so a given gradient's is measured. */
    private final class Call implements Differentiator {
        private final Differences differences = new Differences(sizes, gradient == null ? noise : 0);
        private final double[] lastGradient = new double[sizes.length];

        @Override
        public void gradient(double[] point, double here, boolean[] wanted, double[] derivatives) {
            if (gradient == null) {
                differences.gradient(at -> valueNear(point, at), point, here, wanted, derivatives);
            } else {
                writeNear(point, gradient, point, derivatives);
                System.arraycopy(derivatives, 0, lastGradient, 0, lastGradient.length);
            }
        }

        @Override
        public void hessian(double[] point, double here, boolean[] wanted, double[] derivatives) {
            Derivative given = gradient;
            if (hessian != null) {
                writeNear(point, hessian, point, derivatives);
            } else if (given != null) {
                differences.hessian(
                        (at, result) -> writeNear(point, given, at, result), point, lastGradient, wanted, derivatives);
            } else {
                differences.hessian(at -> valueNear(point, at), point, here, derivatives);
            }
        }
    }
}
