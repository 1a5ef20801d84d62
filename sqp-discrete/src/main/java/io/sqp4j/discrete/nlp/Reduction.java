package io.sqp4j.discrete.nlp;

import io.sqp4j.Problem;
import io.sqp4j.Sparsity;
import io.sqp4j.WarmStart;
import java.util.Arrays;
import java.util.Objects;
import java.util.Set;

/** A problem with exact sparse derivatives, less the variables and rows that a {@link Presolve} has settled. */
final class Reduction implements Problem {
    /** Some entries of a pattern, renumbered, and room for the values of all. */
    private static final class Excerpt {
        final Sparsity pattern;
        final int[] entries;
        final double[] whole;

        Excerpt(Sparsity full, int[] rowPlaces, int[] columnPlaces, double[] whole) {
            this.whole = whole;
            int[] kept = new int[full.size()];
            int count = 0;
            for (int k = 0; k < full.size(); k++) {
                if (rowPlaces[full.row(k)] >= 0 && columnPlaces[full.column(k)] >= 0) {
                    kept[count++] = k;
                }
            }
            entries = Arrays.copyOf(kept, count);
            int[] rows = new int[count];
            int[] columns = new int[count];
            for (int k = 0; k < count; k++) {
                rows[k] = rowPlaces[full.row(entries[k])];
                columns[k] = columnPlaces[full.column(entries[k])];
            }
            pattern = Sparsity.of(rows, columns);
        }
    }

    /** A problem's patterns and workspace, which all its reductions share. */
    static final class Whole {
        final Problem problem;
        final Sparsity jacobian;
        final Sparsity hessian;
        final double[] jacobianValues;
        final double[] hessianValues;

        Whole(Problem problem) {
            this.problem = problem;
            jacobian = Objects.requireNonNull(problem.jacobianPattern());
            hessian = Objects.requireNonNull(problem.hessianPattern());
            jacobianValues = new double[jacobian.size()];
            hessianValues = new double[hessian.size()];
        }
    }

    private final Whole whole;
    private final Problem inner;
    private final Presolve presolve;
    private final int[] variables;
    private final int[] rows;
    private final Excerpt jacobian;
    private final Excerpt hessian;
    private final double[] point;
    private final double[] byVariable;
    private final double[] byRow;

    /** Also drops each nonlinear row whose variables are all fixed and which holds. */
    Reduction(Whole whole, Presolve presolve, double tolerance) {
        this.whole = whole;
        this.presolve = presolve;
        inner = whole.problem;
        int n = inner.variableCount();
        point = new double[n];
        byVariable = new double[n];
        byRow = new double[inner.constraintCount()];
        int[] variablePlaces = new int[n];
        for (int j = 0; j < n; j++) {
            point[j] = Math.max(presolve.lower[j], Math.min(0, presolve.upper[j]));
            variablePlaces[j] = presolve.lower[j] < presolve.upper[j] ? 0 : -1;
        }
        variables = number(variablePlaces);
        inner.constraints(point, byRow);
        int[] rowPlaces = new int[byRow.length];
        for (int i = 0; i < byRow.length; i++) {
            boolean holds =
                    byRow[i] >= presolve.lower[n + i] - tolerance && byRow[i] <= presolve.upper[n + i] + tolerance;
            rowPlaces[i] = holds || presolve.isDropped[i] ? -1 : 0;
        }
        for (int k = 0; k < whole.jacobian.size(); k++) {
            if (variablePlaces[whole.jacobian.column(k)] >= 0 && !presolve.isDropped[whole.jacobian.row(k)]) {
                rowPlaces[whole.jacobian.row(k)] = 0;
            }
        }
        rows = number(rowPlaces);
        jacobian = new Excerpt(whole.jacobian, rowPlaces, variablePlaces, whole.jacobianValues);
        hessian = new Excerpt(whole.hessian, variablePlaces, variablePlaces, whole.hessianValues);
    }

    /** Numbers the places that are not negative, and returns their indices. */
    private static int[] number(int[] places) {
        int[] kept = new int[places.length];
        int count = 0;
        for (int k = 0; k < places.length; k++) {
            if (places[k] >= 0) {
                kept[count] = k;
                places[k] = count++;
            }
        }
        return Arrays.copyOf(kept, count);
    }

    double[] reduce(double[] x) {
        return gather(x, variables, new double[variables.length]);
    }

    WarmStart reduce(WarmStart start) {
        double[] y = start.multipliers();
        double[] z = start.boundMultipliers();
        presolve.gatherMultipliers(y, z);
        return WarmStart.of(reduce(start.point()), gather(y, rows, new double[rows.length]), reduce(z));
    }

    /** Returns the point and multipliers of the whole problem that go with those of this one. */
    WarmStart restore(double[] x, double[] multipliers) {
        double[] y = new double[byRow.length];
        for (int i = 0; i < rows.length; i++) {
            y[rows[i]] = multipliers[i];
        }
        double[] z = new double[point.length];
        inner.gradient(at(x), z);
        inner.jacobian(point, whole.jacobianValues);
        for (int k = 0; k < whole.jacobian.size(); k++) {
            double weight = y[whole.jacobian.row(k)];
            z[whole.jacobian.column(k)] -= weight == 0 ? 0 : weight * whole.jacobianValues[k];
        }
        for (int j = 0; j < z.length; j++) {
            boolean isOnBound = point[j] == presolve.lower[j] || point[j] == presolve.upper[j];
            z[j] = isOnBound && Double.isFinite(z[j]) ? z[j] : 0;
        }
        presolve.restoreMultipliers(sense() == Sense.MAXIMIZE ? -1 : 1, y, z);
        return WarmStart.of(point, y, z);
    }

    private double[] at(double[] x) {
        for (int j = 0; j < variables.length; j++) {
            point[variables[j]] = x[j];
        }
        return point;
    }

    private static double[] gather(double[] source, int[] indices, double[] target) {
        for (int k = 0; k < indices.length; k++) {
            target[k] = source[indices[k]];
        }
        return target;
    }

    @Override
    public int variableCount() {
        return variables.length;
    }

    @Override
    public int constraintCount() {
        return rows.length;
    }

    @Override
    public Set<Derivative> derivatives() {
        return inner.derivatives();
    }

    @Override
    public Sense sense() {
        return inner.sense();
    }

    @Override
    public void variableBounds(double[] lower, double[] upper) {
        gather(presolve.lower, variables, lower);
        gather(presolve.upper, variables, upper);
    }

    @Override
    public void constraintBounds(double[] lower, double[] upper) {
        for (int i = 0; i < rows.length; i++) {
            lower[i] = presolve.lower[point.length + rows[i]];
            upper[i] = presolve.upper[point.length + rows[i]];
        }
    }

    @Override
    public void start(double[] x) {
        inner.start(byVariable);
        gather(byVariable, variables, x);
    }

    @Override
    public void typicalVariableSizes(double[] sizes) {
        double[] all = new double[point.length];
        inner.typicalVariableSizes(all);
        gather(all, variables, sizes);
    }

    @Override
    public void typicalConstraintSizes(double[] sizes) {
        double[] all = new double[byRow.length];
        inner.typicalConstraintSizes(all);
        gather(all, rows, sizes);
    }

    @Override
    public double typicalObjectiveSize() {
        return inner.typicalObjectiveSize();
    }

    @Override
    public double objective(double[] x) {
        return inner.objective(at(x));
    }

    @Override
    public void constraints(double[] x, double[] values) {
        inner.constraints(at(x), byRow);
        gather(byRow, rows, values);
    }

    @Override
    public void gradient(double[] x, double[] gradient) {
        Arrays.fill(byVariable, 0);
        inner.gradient(at(x), byVariable);
        gather(byVariable, variables, gradient);
    }

    @Override
    public Sparsity jacobianPattern() {
        return jacobian.pattern;
    }

    @Override
    public void jacobian(double[] x, double[] values) {
        Arrays.fill(jacobian.whole, 0);
        inner.jacobian(at(x), jacobian.whole);
        gather(jacobian.whole, jacobian.entries, values);
    }

    @Override
    public Sparsity hessianPattern() {
        return hessian.pattern;
    }

    @Override
    public void hessian(double[] x, double objectiveWeight, double[] constraintWeights, double[] values) {
        Arrays.fill(byRow, 0);
        for (int i = 0; i < rows.length; i++) {
            byRow[rows[i]] = constraintWeights[i];
        }
        Arrays.fill(hessian.whole, 0);
        inner.hessian(at(x), objectiveWeight, byRow, hessian.whole);
        gather(hessian.whole, hessian.entries, values);
    }

    @Override
    public Shape objectiveShape() {
        return inner.objectiveShape();
    }

    @Override
    public Shape constraintShape(int constraint) {
        return inner.constraintShape(rows[constraint]);
    }
}
