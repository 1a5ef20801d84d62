package io.sqp4j.model.graph;

import java.io.Serializable;
import java.util.Arrays;

/** The operands of a SUM or a CALL in a graph, and a sum's coefficients. Nothing changes the arrays. */
public final class Operands implements Serializable {
    private static final long serialVersionUID = 1;

    private final int[] nodes;
    private final double[] coefficients;

    private Operands(int[] nodes, double[] coefficients) {
        this.nodes = nodes;
        this.coefficients = coefficients;
    }

    static Operands ofCall(int[] nodes) {
        double[] ones = new double[nodes.length];
        Arrays.fill(ones, 1);
        return new Operands(nodes, ones);
    }

    /** Leaves out terms with the coefficient 0. The dense rows of a matrix share one array of nodes. */
    static Operands ofSum(double[] coefficients, int[] nodes) {
        int count = 0;
        for (double coefficient : coefficients) {
            count += coefficient == 0 ? 0 : 1;
        }
        if (count == coefficients.length) {
            return new Operands(nodes, coefficients);
        }
        Operands kept = new Operands(new int[count], new double[count]);
        for (int k = coefficients.length - 1; k >= 0; k--) {
            if (coefficients[k] != 0) {
                kept.nodes[--count] = nodes[k];
                kept.coefficients[count] = coefficients[k];
            }
        }
        return kept;
    }

    public int size() {
        return coefficients.length;
    }

    public int node(int index) {
        return nodes[index];
    }

    public double coefficient(int index) {
        return coefficients[index];
    }

    double sum(double[] values) {
        double sum = 0;
        for (int k = 0; k < values.length; k++) {
            sum += coefficients[k] * values[k];
        }
        return sum;
    }
}
