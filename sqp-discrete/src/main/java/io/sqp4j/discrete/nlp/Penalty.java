package io.sqp4j.discrete.nlp;

import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.Problem;
import io.sqp4j.Sparsity;
import io.sqp4j.discrete.lift.Box;
import io.sqp4j.discrete.lift.Statement;
import io.sqp4j.discrete.lift.Switches;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A problem whose complementarity is a cost: each pair's row gets a slack s ≥ 0 with sign × c ≤ s, and the objective gains a weight
 * times s times the variable's distance from its bound. Unlike the products as constraints, this has multipliers, and for a large
 * enough weight the same strongly stationary points (Leyffer, López-Calva and Nocedal, 2006).
 */
final class Penalty implements Problem {
    private final Problem inner;
    private final List<Switches.Pair> pairs;
    private final Box box;
    private final int n;
    private final double sign;
    private final Set<Derivative> derivatives = EnumSet.noneOf(Derivative.class);
    private final Sparsity jacobianPattern;
    private final @Nullable Sparsity hessianPattern;
    private final double[] point;

    /** In the objective's own units. */
    double weight;

    Penalty(Statement statement, List<Switches.Pair> pairs, Box box) {
        inner = Subproblems.relax(statement).problem();
        this.pairs = pairs;
        this.box = box;
        n = statement.variables;
        sign = statement.sign;
        point = new double[n];
        derivatives.addAll(inner.derivatives());
        if (inner instanceof LeastSquaresProblem) {
            derivatives.retainAll(Set.of(Derivative.JACOBIAN));
        }
        Sparsity jacobian = inner.jacobianPattern();
        jacobianPattern = extended(jacobian == null ? dense(statement.constraints, false) : jacobian, false);
        Sparsity hessian = inner.hessianPattern();
        hessianPattern = !derivatives.contains(Derivative.HESSIAN)
                ? null
                : extended(hessian == null ? dense(n, true) : hessian, true);
    }

    /** Returns a point with the least slacks that fit it. */
    double[] withSlacks(double[] x, double[] constraintValues) {
        double[] extended = Arrays.copyOf(x, variableCount());
        for (int p = 0; p < pairs.size(); p++) {
            double gap = pairs.get(p).rowGap(constraintValues);
            extended[n + p] = gap > 0 && Double.isFinite(gap) ? gap : 0;
        }
        return extended;
    }

    private Sparsity dense(int rowCount, boolean isTriangle) {
        int size = Math.toIntExact(isTriangle ? (long) n * (n + 1) / 2 : (long) rowCount * n);
        int[] rows = new int[size];
        int[] columns = new int[size];
        for (int i = 0, k = 0; i < rowCount; i++) {
            for (int j = 0; j < (isTriangle ? i + 1 : n); j++) {
                rows[k] = i;
                columns[k++] = j;
            }
        }
        return Sparsity.of(rows, columns);
    }

    private Sparsity extended(Sparsity pattern, boolean isHessian) {
        int size = pattern.size();
        int[] rows = new int[size + pairs.size()];
        int[] columns = new int[rows.length];
        for (int k = 0; k < rows.length; k++) {
            int p = k - size;
            rows[k] = p < 0 ? pattern.row(k) : isHessian ? n + p : pairs.get(p).row();
            columns[k] = p < 0 ? pattern.column(k) : isHessian ? pairs.get(p).variable() : n + p;
        }
        return Sparsity.of(rows, columns);
    }

    private double[] own(double[] x) {
        System.arraycopy(x, 0, point, 0, n);
        return point;
    }

    @Override
    public int variableCount() {
        return n + pairs.size();
    }

    @Override
    public int constraintCount() {
        return inner.constraintCount();
    }

    @Override
    public Set<Derivative> derivatives() {
        return derivatives;
    }

    @Override
    public Sense sense() {
        return inner.sense();
    }

    @Override
    public void variableBounds(double[] lower, double[] upper) {
        System.arraycopy(box.lower, 0, lower, 0, n);
        System.arraycopy(box.upper, 0, upper, 0, n);
        Arrays.fill(lower, n, lower.length, 0);
    }

    @Override
    public void constraintBounds(double[] lower, double[] upper) {
        System.arraycopy(box.lower, n, lower, 0, lower.length);
        System.arraycopy(box.upper, n, upper, 0, upper.length);
        for (Switches.Pair pair : pairs) {
            // The slack takes the whole of the row's excess, so a row with a further bound of its own is only relaxed.
            double[] side = pair.sign() > 0 ? upper : lower;
            side[pair.row()] = 0;
            lower[pair.row()] = Math.min(lower[pair.row()], 0);
            upper[pair.row()] = Math.max(upper[pair.row()], 0);
        }
    }

    @Override
    public double objective(double[] x) {
        double products = 0;
        for (int p = 0; p < pairs.size(); p++) {
            products += x[n + p] * pairs.get(p).variableGap(x);
        }
        return inner.objective(own(x)) + sign * weight * products;
    }

    @Override
    public void constraints(double[] x, double[] values) {
        inner.constraints(own(x), values);
        for (int p = 0; p < pairs.size(); p++) {
            values[pairs.get(p).row()] -= pairs.get(p).sign() * x[n + p];
        }
    }

    @Override
    public void gradient(double[] x, double[] gradient) {
        double[] own = new double[n];
        inner.gradient(own(x), own);
        System.arraycopy(own, 0, gradient, 0, n);
        for (int p = 0; p < pairs.size(); p++) {
            Switches.Pair pair = pairs.get(p);
            gradient[n + p] = sign * weight * pair.variableGap(x);
            gradient[pair.variable()] += sign * weight * pair.sign() * x[n + p];
        }
    }

    @Override
    public Sparsity jacobianPattern() {
        return jacobianPattern;
    }

    @Override
    public void jacobian(double[] x, double[] values) {
        double[] own = new double[values.length - pairs.size()];
        inner.jacobian(own(x), own);
        System.arraycopy(own, 0, values, 0, own.length);
        for (int p = 0; p < pairs.size(); p++) {
            values[own.length + p] = -pairs.get(p).sign();
        }
    }

    @Override
    public @Nullable Sparsity hessianPattern() {
        return hessianPattern;
    }

    @Override
    public void hessian(double[] x, double objectiveWeight, double[] constraintWeights, double[] values) {
        double[] own = new double[values.length - pairs.size()];
        inner.hessian(own(x), objectiveWeight, constraintWeights, own);
        System.arraycopy(own, 0, values, 0, own.length);
        for (int p = 0; p < pairs.size(); p++) {
            values[own.length + p] =
                    objectiveWeight * sign * weight * pairs.get(p).sign();
        }
    }

    @Override
    public Shape constraintShape(int constraint) {
        return inner.constraintShape(constraint);
    }
}
