package io.sqp4j.model;

import io.sqp4j.EvaluationException;
import io.sqp4j.model.UserFunction.Derivative;
import io.sqp4j.model.UserFunction.Values;
import io.sqp4j.model.external.Differences;
import io.sqp4j.model.graph.VectorExternal;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;
import java.util.concurrent.Executor;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Calls the code of a {@link UserFunction} on copies of its arguments, and makes up the derivatives that it lacks. */
final class UserCode implements VectorExternal {
    private static final long serialVersionUID = 1;

    /**
     * Code must expect arguments within this part of their size from the solver's. Further out the search for a step is
     * only exploring, and an exception there, such as from the end of a table, must not end the solve.
     */
    private static final double NEARBY = 1e-3;

    // Each is set only on a new copy, before that is published.
    double[] sizes;
    double noise;

    @Nullable
    Derivative gradient;

    @Nullable
    Derivative hessian;

    /** It does not travel, and its absence changes no result. */
    transient @Nullable Executor executor;

    private final String name;
    private final int valueCount;
    private final Values values;

    UserCode(String name, double[] sizes, int valueCount, Values values) {
        this.name = name;
        this.sizes = sizes;
        this.valueCount = valueCount;
        this.values = values;
    }

    UserCode copy() {
        UserCode copy = new UserCode(name, sizes, valueCount, values);
        copy.noise = noise;
        copy.gradient = gradient;
        copy.hessian = hessian;
        copy.executor = executor;
        return copy;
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
    public int valueCount() {
        return valueCount;
    }

    @Override
    public boolean hasUsersDerivatives() {
        return gradient != null;
    }

    @Override
    public double[] values(double[] arguments) {
        return valuesNear(arguments, arguments);
    }

    @Override
    public Derivatives newDerivatives() {
        return new Call();
    }

    private double[] valuesNear(double[] point, double[] arguments) {
        return writeNear(point, values::write, arguments, new double[valueCount]);
    }

    private double[] writeNear(double[] point, Derivative code, double[] arguments, double[] results) {
        boolean isDefined = isFinite(arguments);
        Arrays.fill(results, isDefined ? 0 : Double.NaN);
        if (isDefined) {
            Checkpoint.beforeUserCall();
            try {
                code.write(arguments.clone(), results);
            } catch (RuntimeException failure) {
                rethrowUnlessUndefined(failure, point, arguments);
                Arrays.fill(results, Double.NaN);
            }
        }
        return results;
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

    /** The derivatives of one call. The declared noise is that of the values, so a given gradient's is measured. */
    private final class Call implements Derivatives {
        private final Differences differences =
                new Differences(sizes, valueCount, gradient == null ? noise : 0, executor);
        private double[] lastJacobian = {};

        @Override
        public void jacobian(double[] point, double[] here, boolean[] wanted, double[] jacobian) {
            if (gradient == null) {
                differences.jacobian(at -> valuesNear(point, at), point, here, wanted, jacobian);
            } else {
                lastJacobian = writeNear(point, gradient, point, jacobian).clone();
            }
        }

        @Override
        public void hessians(double[] point, double[] here, boolean[] wanted, double[] hessians) {
            Derivative given = gradient;
            if (hessian != null) {
                writeNear(point, hessian, point, hessians);
            } else if (given != null) {
                UnaryOperator<double[]> jacobian = at -> writeNear(point, given, at, new double[lastJacobian.length]);
                differences.hessians(jacobian, point, here, lastJacobian, wanted, hessians);
            } else {
                differences.hessians(at -> valuesNear(point, at), point, here, hessians);
            }
        }
    }
}
