package io.sqp4j.model.explain;

import io.sqp4j.Decision;
import io.sqp4j.Problem;
import io.sqp4j.Sparsity;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A problem of callbacks under other limits: with its own objective, or in the layout of {@link Subject#elastic}. */
final class Restated implements Problem {
    private final Problem inner;
    private final List<Decision> decisions;
    private final Limits limits;
    private final double[] start;
    private final boolean keepsObjective;
    private final int variables;
    private final int rows;

    /** The elastic sides. Those of variables come first, and each of these has a row of its own. */
    private final int[] sides;

    private final int boundRows;
    private final Sparsity jacobianPattern;
    private final @Nullable Sparsity hessianPattern;
    private final double[] innerJacobian;

    Restated(Problem inner, List<Decision> decisions, Limits limits, double[] start, boolean keepsObjective) {
        this.inner = inner;
        this.decisions = decisions;
        this.limits = limits;
        this.start = start;
        this.keepsObjective = keepsObjective;
        variables = limits.variables;
        rows = limits.rows;
        sides = limits.elasticSides();
        boundRows = (int)
                IntStream.of(sides).filter(side -> side < 2 * limits.variables).count();
        Sparsity own = rows == 0 ? null : inner.jacobianPattern();
        innerJacobian = new double[own == null ? variables * rows : own.size()];
        int[] entryRows = new int[innerJacobian.length + sides.length + boundRows];
        int[] columns = new int[entryRows.length];
        int entry = 0;
        for (; entry < innerJacobian.length; entry++) {
            entryRows[entry] = own == null ? entry / variables : own.row(entry);
            columns[entry] = own == null ? entry % variables : own.column(entry);
        }
        for (int k = 0; k < sides.length; k++) {
            entryRows[entry] = rowOf(k);
            columns[entry++] = variables + k;
            if (k < boundRows) {
                entryRows[entry] = rowOf(k);
                columns[entry++] = sides[k] / 2;
            }
        }
        jacobianPattern = Sparsity.of(entryRows, columns);
        // A dense triangle by rows begins with that of the first variables, so it needs no pattern either.
        hessianPattern = inner.hessianPattern();
    }

    @Override
    public int variableCount() {
        return variables + sides.length;
    }

    @Override
    public int constraintCount() {
        return rows + boundRows;
    }

    @Override
    public Set<Derivative> derivatives() {
        Set<Derivative> known = EnumSet.noneOf(Derivative.class);
        known.addAll(inner.derivatives());
        if (!keepsObjective) {
            known.add(Derivative.GRADIENT);
        }
        if (rows == 0) {
            known.add(Derivative.JACOBIAN);
        }
        return known;
    }

    @Override
    public Sense sense() {
        return keepsObjective ? inner.sense() : Sense.MINIMIZE;
    }

    @Override
    public List<Decision> decisions() {
        return decisions;
    }

    @Override
    public void variableBounds(double[] lower, double[] upper) {
        Arrays.fill(lower, variables, variableCount(), 0);
        for (int j = 0; j < variables; j++) {
            lower[j] = limits.rigidBound(2 * j);
            upper[j] = limits.rigidBound(2 * j + 1);
        }
    }

    @Override
    public void constraintBounds(double[] lower, double[] upper) {
        for (int i = 0; i < rows; i++) {
            lower[i] = limits.lower(variables + i);
            upper[i] = limits.upper(variables + i);
        }
        for (int k = 0; k < boundRows; k++) {
            (Limits.outward(sides[k]) > 0 ? upper : lower)[rows + k] = limits.bound(sides[k]);
        }
    }

    @Override
    public void start(double[] x) {
        System.arraycopy(start, 0, x, 0, start.length);
    }

    @Override
    public double objective(double[] x) {
        return keepsObjective
                ? inner.objective(x)
                : Arrays.stream(x, variables, variableCount()).sum();
    }

    @Override
    public void gradient(double[] x, double[] gradient) {
        if (keepsObjective) {
            inner.gradient(x, gradient);
        }
        Arrays.fill(gradient, variables, variableCount(), 1);
    }

    @Override
    public void constraints(double[] x, double[] values) {
        double[] own = new double[rows];
        if (rows > 0) {
            inner.constraints(Arrays.copyOf(x, variables), own);
        }
        for (int i = 0; i < rows; i++) {
            values[i] = isDropped(i) ? 0 : own[i];
        }
        for (int k = 0; k < sides.length; k++) {
            values[rowOf(k)] = (k < boundRows ? x[sides[k] / 2] : values[rowOf(k)]) + slopeOf(k) * x[variables + k];
        }
    }

    @Override
    public Sparsity jacobianPattern() {
        return jacobianPattern;
    }

    @Override
    public void jacobian(double[] x, double[] values) {
        if (rows > 0) {
            Arrays.fill(innerJacobian, 0);
            inner.jacobian(Arrays.copyOf(x, variables), innerJacobian);
        }
        int entry = 0;
        for (; entry < innerJacobian.length; entry++) {
            values[entry] = isDropped(jacobianPattern.row(entry)) ? 0 : innerJacobian[entry];
        }
        for (int k = 0; k < sides.length; k++) {
            values[entry++] = slopeOf(k);
            if (k < boundRows) {
                values[entry++] = 1;
            }
        }
    }

    @Override
    public @Nullable Sparsity hessianPattern() {
        return hessianPattern;
    }

    @Override
    public void hessian(double[] x, double objectiveWeight, double[] constraintWeights, double[] values) {
        double[] weights = new double[rows];
        Arrays.setAll(weights, i -> isDropped(i) ? 0 : constraintWeights[i]);
        double[] own = hessianPattern == null ? new double[variables * (variables + 1) / 2] : values;
        inner.hessian(Arrays.copyOf(x, variables), keepsObjective ? objectiveWeight : 0, weights, own);
        System.arraycopy(own, 0, values, 0, own.length);
    }

    @Override
    public Shape objectiveShape() {
        return keepsObjective ? inner.objectiveShape() : Shape.LINEAR;
    }

    @Override
    public Shape constraintShape(int row) {
        return row >= rows || isDropped(row) ? Shape.LINEAR : inner.constraintShape(row);
    }

    @Override
    public String variableName(int variable) {
        return variable < variables ? inner.variableName(variable) : "a slack";
    }

    @Override
    public String constraintName(int row) {
        return row < rows ? inner.constraintName(row) : "the bound on " + inner.variableName(sides[row - rows] / 2);
    }

    private boolean isDropped(int row) {
        return !keepsObjective && !limits.binds(variables + row);
    }

    private int rowOf(int slack) {
        return slack < boundRows ? rows + slack : sides[slack] / 2 - variables;
    }

    private double slopeOf(int slack) {
        return -Limits.outward(sides[slack]) * limits.unit(sides[slack]);
    }
}
