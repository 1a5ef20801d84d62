package io.sqp4j.model.tape;

import static io.sqp4j.model.tape.TapeEvaluator.times;

import io.sqp4j.model.graph.Derivatives;
import io.sqp4j.model.graph.Op;
import java.util.Arrays;

/** Differentiates the functions and the Lagrangian's gradient by one parameter: forward mode over a reverse pass. */
public final class ParameterEvaluator {
    private final TapeEvaluator evaluator;
    private final Tape tape;

    /** The derivatives by the parameter of each slot's value and of its adjoint. */
    private final double[] valueRate;

    private final double[] adjointRate;

    public ParameterEvaluator(TapeEvaluator evaluator) {
        this.evaluator = evaluator;
        tape = evaluator.tape;
        valueRate = new double[tape.size];
        adjointRate = new double[tape.size];
    }

    /** Has the contract of {@link io.sqp4j.Problem#parameterDerivatives}. */
    public double differentiate(int parameter, double[] weights, double[] gradientRate, double[] constraintRate) {
        evaluator.differentiateForParameters();
        forward(parameter);
        evaluator.adjoint[tape.objectiveSlot()] = 1;
        for (int i = 0; i < tape.constraintCount; i++) {
            evaluator.adjoint[tape.constraintSlot(i)] = weights[i] == 0 ? TapeEvaluator.UNREACHED : weights[i];
        }
        evaluator.reverseForParameters();
        Arrays.fill(adjointRate, 0);
        try {
            for (int slot = tape.size - 1; slot >= tape.sharedStart; slot--) {
                if (tape.varies[slot]) {
                    pushRate(slot);
                }
            }
        } finally {
            Arrays.fill(evaluator.adjoint, TapeEvaluator.UNREACHED);
        }
        System.arraycopy(adjointRate, 0, gradientRate, 0, tape.variableCount);
        System.arraycopy(valueRate, tape.constraintSlot(0), constraintRate, 0, tape.constraintCount);
        return valueRate[tape.objectiveSlot()];
    }

    private void forward(int parameter) {
        Arrays.fill(valueRate, tape.variableCount, tape.sharedStart, 0);
        valueRate[tape.variableCount + parameter] = 1;
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            double sum = 0;
            for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
                sum += times(evaluator.partial[e], valueRate[tape.operand[e]]);
            }
            valueRate[slot] = sum;
        }
    }

    private void pushRate(int slot) {
        int edge = tape.edgeStart[slot];
        for (int e = edge; e < tape.edgeStart[slot + 1]; e++) {
            adjointRate[tape.operand[e]] += times(adjointRate[slot], evaluator.partial[e]);
        }
        byte op = tape.op[slot];
        if (!Op.isCurved(op)) {
            return;
        }
        double adjoint = evaluator.adjoint[slot];
        if (op == Op.CALL) {
            pushCallCurvature(slot, adjoint);
            return;
        }
        int left = tape.operand[edge];
        double a = evaluator.value[left];
        double leftSlope = evaluator.partial[edge];
        if (!Op.isBinary(op)) {
            double curvature = Derivatives.curvature(op, a, tape.constant[slot], evaluator.value[slot], leftSlope);
            adjointRate[left] += times(adjoint, times(curvature, valueRate[left]));
            return;
        }
        int right = tape.operand[edge + 1];
        double b = evaluator.value[right];
        double rightSlope = evaluator.partial[edge + 1];
        double aa = Derivatives.leftCurvature(op, a, b, leftSlope, rightSlope);
        double ab = Derivatives.mixedCurvature(op, a, b, leftSlope, rightSlope);
        double bb = Derivatives.rightCurvature(op, a, b, leftSlope, rightSlope);
        adjointRate[left] += times(adjoint, times(aa, valueRate[left]) + times(ab, valueRate[right]));
        adjointRate[right] += times(adjoint, times(ab, valueRate[left]) + times(bb, valueRate[right]));
    }

    private void pushCallCurvature(int slot, double adjoint) {
        double[] curvatures = evaluator.calls().hessian(slot);
        int entry = 0;
        for (int row = tape.edgeStart[slot]; row < tape.edgeStart[slot + 1]; row++) {
            for (int column = tape.edgeStart[slot]; column <= row; column++) {
                double weight = times(adjoint, curvatures[entry++]);
                adjointRate[tape.operand[row]] += times(weight, valueRate[tape.operand[column]]);
                if (column < row) {
                    adjointRate[tape.operand[column]] += times(weight, valueRate[tape.operand[row]]);
                }
            }
        }
    }
}
