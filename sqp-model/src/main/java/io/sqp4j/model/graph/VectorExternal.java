package io.sqp4j.model.graph;

import java.io.Serializable;

/** Java code with one value or more, which a graph calls through an {@link Entry} for each. It is NaN where it is undefined. */
public interface VectorExternal extends Serializable {
    /** Differentiates one call, as a {@link Differentiator} does. The derivatives of each value follow those of the one before. */
    interface Derivatives {
        void jacobian(double[] arguments, double[] values, boolean[] wanted, double[] jacobian);

        void hessians(double[] arguments, double[] values, boolean[] wanted, double[] hessians);
    }

    String name();

    int arity();

    int valueCount();

    boolean hasUsersDerivatives();

    /** Returns a new array of the values. */
    double[] values(double[] arguments);

    Derivatives newDerivatives();

    /** One of the values. On its own it pays for all of them, so evaluators go through {@link SharedCalls}. */
    record Entry(VectorExternal whole, int index) implements External {
        @Override
        public String name() {
            return whole.name();
        }

        @Override
        public int arity() {
            return whole.arity();
        }

        @Override
        public boolean hasUsersDerivatives() {
            return whole.hasUsersDerivatives();
        }

        @Override
        public boolean mayReadData() {
            return true;
        }

        @Override
        public double value(double[] arguments) {
            return whole.values(arguments)[index];
        }

        @Override
        public Differentiator newDifferentiator() {
            if (whole.valueCount() > 1) {
                return new SharedCalls().newDifferentiator(this);
            }
            Derivatives own = whole.newDerivatives();
            return new Differentiator() {
                @Override
                public void gradient(double[] arguments, double value, boolean[] wanted, double[] gradient) {
                    own.jacobian(arguments, new double[] {value}, wanted, gradient);
                }

                @Override
                public void hessian(double[] arguments, double value, boolean[] wanted, double[] hessian) {
                    own.hessians(arguments, new double[] {value}, wanted, hessian);
                }
            };
        }
    }
}
