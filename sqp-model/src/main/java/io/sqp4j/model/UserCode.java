package io.sqp4j.model;

import io.sqp4j.EvaluationException;
import io.sqp4j.model.UserFunction.Derivative;
import io.sqp4j.model.UserFunction.Value;
import io.sqp4j.model.external.Differences;
import io.sqp4j.model.graph.External;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Calls the code of a {@link UserFunction} on copies of its arguments, and makes up the derivatives that it lacks. */
final class UserCode implements External {
    private static final long serialVersionUID = 1;

    final double[] sizes;
    final Value value;
    final @Nullable Derivative gradient;
    final @Nullable Derivative hessian;
    private final String name;

    UserCode(String name, double[] sizes, Value value, @Nullable Derivative gradient, @Nullable Derivative hessian) {
        this.name = name;
        this.sizes = sizes;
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
    public boolean estimatesDerivatives() {
        return gradient == null || hessian == null;
    }

    @Override
    public double value(double[] arguments) {
        try {
            return Differences.isFinite(arguments) ? value.at(arguments.clone()) : Double.NaN;
        } catch (EvaluationException undefined) {
            return Double.NaN;
        }
    }

    @Override
    public void gradient(double[] arguments, double[] derivatives) {
        if (gradient == null) {
            Differences.gradient((at, result) -> result[0] = value(at), arguments, sizes, derivatives);
        } else {
            write(gradient, arguments, derivatives);
        }
    }

    @Override
    public void hessian(double[] arguments, double[] derivatives) {
        if (hessian == null) {
            Differences.hessian(this::gradient, gradient != null, arguments, sizes, derivatives);
        } else {
            write(hessian, arguments, derivatives);
        }
    }

    private static void write(Derivative derivative, double[] arguments, double[] derivatives) {
        boolean isDefined = Differences.isFinite(arguments);
        Arrays.fill(derivatives, isDefined ? 0 : Double.NaN);
        try {
            if (isDefined) {
                derivative.write(arguments.clone(), derivatives);
            }
        } catch (EvaluationException undefined) {
            Arrays.fill(derivatives, Double.NaN);
        }
    }
}
