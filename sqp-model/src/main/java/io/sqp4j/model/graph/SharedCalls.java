package io.sqp4j.model.graph;

import io.sqp4j.model.graph.VectorExternal.Entry;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Lets one call, and one set of differences, serve all entries of a vector at one point of a model. It knows a call by its
 * arguments' values, which holds however formulas and forms have copied the nodes.
 */
public final class SharedCalls {
    private record Key(VectorExternal function, DoubleBuffer arguments) {}

    /** What is known of one call. The derivatives are those of the entry that asked first. */
    private static final class Call {
        final double[] values;
        boolean[] wanted = {};
        double[] jacobian = {};
        double[] hessians = {};
        VectorExternal.@Nullable Derivatives source;

        Call(double[] values) {
            this.values = values;
        }
    }

    private final Map<Key, Call> calls = new HashMap<>();

    /** Forgets the calls, as is due at each new point. */
    public void clear() {
        calls.clear();
    }

    public double value(External function, double[] arguments) {
        return function instanceof Entry entry && entry.whole().valueCount() > 1
                ? callOf(entry, arguments).values[entry.index()]
                : function.value(arguments);
    }

    public Differentiator newDifferentiator(External function) {
        return function instanceof Entry entry && entry.whole().valueCount() > 1
                ? new OfEntry(entry)
                : function.newDifferentiator();
    }

    private Call callOf(Entry entry, double[] arguments) {
        return calls.computeIfAbsent(
                new Key(entry.whole(), DoubleBuffer.wrap(arguments.clone())),
                key -> new Call(entry.whole().values(arguments)));
    }

    private final class OfEntry implements Differentiator {
        private final Entry entry;
        private VectorExternal.@Nullable Derivatives own;

        OfEntry(Entry entry) {
            this.entry = entry;
        }

        @Override
        public void gradient(double[] arguments, double value, boolean[] wanted, double[] gradient) {
            double[] jacobian = differentiated(arguments, wanted).jacobian;
            System.arraycopy(jacobian, entry.index() * gradient.length, gradient, 0, gradient.length);
        }

        @Override
        public void hessian(double[] arguments, double value, boolean[] wanted, double[] hessian) {
            Call call = differentiated(arguments, wanted);
            if (call.hessians.length == 0) {
                double[] all = new double[call.values.length * hessian.length];
                Objects.requireNonNull(call.source).hessians(arguments, call.values, wanted, all);
                call.hessians = all;
            }
            System.arraycopy(call.hessians, entry.index() * hessian.length, hessian, 0, hessian.length);
        }

        /** A budget can stop the differences, so they are kept only once they are whole. */
        private Call differentiated(double[] arguments, boolean[] wanted) {
            Call call = callOf(entry, arguments);
            if (!Arrays.equals(call.wanted, wanted)) {
                own = own == null ? entry.whole().newDerivatives() : own;
                double[] jacobian = new double[call.values.length * arguments.length];
                own.jacobian(arguments, call.values, wanted, jacobian);
                call.source = own;
                call.jacobian = jacobian;
                call.hessians = new double[0];
                call.wanted = wanted.clone();
            }
            return call;
        }
    }
}
