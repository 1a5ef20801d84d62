package io.sqp4j.model.tape;

import static io.sqp4j.model.tape.TapeEvaluator.times;

import io.sqp4j.model.graph.Derivatives;
import io.sqp4j.model.graph.Losses;
import io.sqp4j.model.graph.Op;
import io.sqp4j.spi.support.SumOfSquares.Weighting;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Runs a {@link HessianPlan}. A quadratic objective's Hessian is found once for each setting of the parameters. */
public final class HessianEvaluator {
    private final TapeEvaluator evaluator;
    private final Tape tape;
    private final HessianPlan plan;
    private final GradientEvaluator gradients;

    /** The gradient of each link as a multiple of its base's; 1 for other slots. */
    private final double[] scale;

    private final double[] weights;
    private final double[] denseRow;
    private final @Nullable DenseBlock denseBlock;
    private final boolean objectiveIsQuadratic;
    private final double[] objectiveHessian;
    private long parameterVersion = -1;

    public HessianEvaluator(TapeEvaluator evaluator) {
        this.evaluator = evaluator;
        tape = evaluator.tape;
        plan = tape.hessianPlan();
        gradients = new GradientEvaluator(evaluator, plan.gradients);
        scale = new double[tape.size];
        Arrays.fill(scale, 1);
        weights = new double[plan.couplings.weightCount];
        denseRow = new double[tape.variableCount];
        denseBlock = DenseBlock.find(plan, tape.variableCount);
        objectiveIsQuadratic = tape.degree[tape.objectiveSlot()] == 2;
        objectiveHessian = new double[objectiveIsQuadratic ? plan.size() : 0];
    }

    public int size() {
        return plan.size();
    }

    public void hessian(double objectiveWeight, double[] constraintWeights, double[] values) {
        if (objectiveIsQuadratic && parameterVersion != evaluator.parameterVersion) {
            seed(tape.objectiveSlot(), 1);
            evaluateSeeded(objectiveHessian);
            parameterVersion = evaluator.parameterVersion;
        }
        boolean seeded = !objectiveIsQuadratic && seed(tape.objectiveSlot(), objectiveWeight);
        for (int i = 0; i < tape.constraintCount; i++) {
            seeded |= seed(tape.constraintSlot(i), constraintWeights[i]);
        }
        if (seeded) {
            evaluateSeeded(values);
        } else {
            Arrays.fill(values, 0, plan.size(), 0);
        }
        if (objectiveWeight != 0) {
            for (int k = 0; k < objectiveHessian.length; k++) {
                values[k] += objectiveWeight * objectiveHessian[k];
            }
        }
    }

    /** See {@link Evaluator#normalMatrix}. */
    void normalMatrix(Weighting weighting, double objectiveWeight, double[] constraintWeights, double[] values) {
        seed(tape.objectiveSlot(), objectiveWeight);
        int functions = TapeEvaluator.OBJECTIVE;
        for (int i = 0; i < tape.constraintCount; i++) {
            functions |= seed(tape.constraintSlot(i), constraintWeights[i]) ? TapeEvaluator.CONSTRAINTS : 0;
        }
        try {
            evaluator.differentiate(functions);
            beginWeights();
            weighLosses(weighting);
        } finally {
            Arrays.fill(evaluator.adjoint, TapeEvaluator.UNREACHED);
        }
        formProducts(values);
    }

    /** A reverse pass that stops at the losses of single residuals. That of a block reweights its squares on the way. */
    private void weighLosses(Weighting weighting) {
        double[] adjoint = evaluator.adjoint;
        for (int slot = tape.size - 1; slot >= tape.sharedStart; slot--) {
            if (adjoint[slot] == 0 || !tape.varies[slot]) {
                continue;
            }
            int first = tape.edgeStart[slot];
            if (Op.isLoss(tape.op[slot])) {
                int residual = tape.operand[first];
                double factor = Losses.factor(weighting, tape.op[slot], evaluator.value[residual], tape.constant[slot]);
                addSquare(residual, adjoint[slot], factor);
                continue;
            }
            if (weighting != Weighting.REWEIGHTED && tape.isBlockLoss(slot)) {
                int sum = tape.operand[first];
                addSquare(
                        sum, adjoint[slot], tape.blockCurvature(slot, evaluator.value[sum], evaluator.partial[first]));
            }
            for (int e = first; e < tape.edgeStart[slot + 1]; e++) {
                adjoint[tape.operand[e]] += adjoint[slot] * evaluator.partial[e];
            }
        }
    }

    private boolean seed(int function, double weight) {
        boolean counts = weight != 0 && tape.degree[function] > 1;
        if (counts) {
            evaluator.adjoint[function] = weight;
        }
        return counts;
    }

    private void evaluateSeeded(double[] values) {
        try {
            findWeights();
        } finally {
            // A user's function may throw, and the problem stays usable.
            Arrays.fill(evaluator.adjoint, TapeEvaluator.UNREACHED);
        }
        formProducts(values);
    }

    private void formProducts(double[] values) {
        gradients.update();
        if (denseBlock != null) {
            denseBlock.load(gradients.entries, weights);
        }
        for (int row = 0; row < tape.variableCount; row++) {
            if (denseBlock != null) {
                denseBlock.addRow(row, denseRow);
            }
            formRow(row, values);
        }
    }

    private void findWeights() {
        evaluator.differentiate(TapeEvaluator.OBJECTIVE | TapeEvaluator.CONSTRAINTS);
        evaluator.reverse(tape.size);
        beginWeights();
        for (int k = 0; k < plan.curved.length; k++) {
            addCurvature(k);
        }
    }

    private void beginWeights() {
        for (int k = plan.links.length - 1; k >= 0; k--) {
            scaleLink(plan.links[k]);
        }
        Arrays.fill(weights, 0);
    }

    private void scaleLink(int link) {
        double sum = 0;
        int end = tape.smoothEnd(link);
        for (int e = tape.edgeStart[link]; e < end; e++) {
            if (tape.varies[tape.operand[e]]) {
                sum += times(evaluator.partial[e], scale[tape.operand[e]]);
            }
        }
        scale[link] = evaluator.isSkipped(link) ? 0 : sum;
    }

    private void addCurvature(int index) {
        int slot = plan.curved[index];
        double adjoint = evaluator.adjoint[slot];
        if (adjoint == 0 || evaluator.isSkipped(slot)) {
            return;
        }
        byte op = tape.op[slot];
        int edge = tape.edgeStart[slot];
        int left = tape.operand[edge];
        double a = evaluator.value[left];
        double leftSlope = evaluator.partial[edge];
        if (op == Op.CALL) {
            if (index == 0 || plan.curved[index - 1] != slot) {
                addCall(index, adjoint);
            }
            return;
        }
        if (!Op.isBinary(op)) {
            addSquare(
                    left, adjoint, Derivatives.curvature(op, a, tape.constant[slot], evaluator.value[slot], leftSlope));
            return;
        }
        int right = tape.operand[edge + 1];
        double b = evaluator.value[right];
        double rightSlope = evaluator.partial[edge + 1];
        if (Derivatives.curvesLeft(op) && tape.varies[left]) {
            addSquare(left, adjoint, Derivatives.leftCurvature(op, a, b, leftSlope, rightSlope));
        }
        if (Derivatives.curvesRight(op) && tape.varies[right]) {
            addSquare(right, adjoint, Derivatives.rightCurvature(op, a, b, leftSlope, rightSlope));
        }
        if (plan.couplings.mixedWeight[index] != Couplings.NONE) {
            addMixed(index, left, right, adjoint, Derivatives.mixedCurvature(op, a, b, leftSlope, rightSlope));
        }
    }

    /** Adds all second derivatives of the call that is first listed at an index. */
    private void addCall(int index, double adjoint) {
        int slot = plan.curved[index];
        double[] curvatures = evaluator.calls().hessian(slot);
        int entry = 0;
        for (int row = tape.edgeStart[slot]; row < tape.edgeStart[slot + 1]; row++) {
            for (int column = tape.edgeStart[slot]; column <= row; column++, entry++) {
                // A mixed derivative counts twice, and one on the diagonal once.
                double curvature = column == row ? curvatures[entry] / 2 : curvatures[entry];
                addMixed(index + entry, tape.operand[row], tape.operand[column], adjoint, curvature);
            }
        }
    }

    private void addMixed(int index, int left, int right, double adjoint, double curvature) {
        int mixed = plan.couplings.mixedWeight[index];
        if (mixed != Couplings.NONE) {
            double weight = times(times(adjoint, curvature), times(scale[left], scale[right]));
            weights[mixed] += plan.baseRoot[left] == plan.baseRoot[right] ? 2 * weight : weight;
        }
    }

    private void addSquare(int operand, double adjoint, double curvature) {
        weights[plan.baseRoot[operand]] += times(times(adjoint, curvature), scale[operand] * scale[operand]);
    }

    private void formRow(int row, double[] values) {
        Couplings couplings = plan.couplings;
        int[] variables = plan.gradients.variables;
        int[] entryStart = plan.gradients.entryStart;
        double[] entries = gradients.entries;
        double[] sums = denseRow;
        int lastOccurrence = plan.occurrences.start[row + 1];
        for (int k = plan.occurrences.start[row]; k < lastOccurrence; k++) {
            double slope = entries[plan.occurrences.members[k]];
            int root = plan.occurrenceRoot[k];
            int lastCoupling = slope == 0 ? 0 : couplings.rowStart[root + 1];
            for (int t = couplings.rowStart[root]; t < lastCoupling; t++) {
                double factor = times(slope, weights[couplings.weightOfEntry[t]]);
                int partner = couplings.partner[t];
                int end = factor == 0 ? 0 : entryStart[partner + 1];
                // Zero wins on this side of the product too, or the result would depend on the order of the variables.
                boolean isFinite = Double.isFinite(factor);
                for (int p = entryStart[partner]; p < end && variables[p] <= row; p++) {
                    sums[variables[p]] += isFinite ? factor * entries[p] : times(factor, entries[p]);
                }
            }
        }
        int[] columns = plan.columns;
        int end = plan.rowStart[row + 1];
        for (int k = plan.rowStart[row]; k < end; k++) {
            values[k] = sums[columns[k]];
            sums[columns[k]] = 0;
        }
    }
}
