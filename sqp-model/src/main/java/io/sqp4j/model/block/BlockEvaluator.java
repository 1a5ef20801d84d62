package io.sqp4j.model.block;

import io.sqp4j.model.tape.Evaluator;
import io.sqp4j.spi.support.SumOfSquares.Weighting;
import io.sqp4j.spi.support.Workers;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One thread's workspace for a {@link BlockProgram}. Values are computed once for one x. A derivative that comes out
 * undefined is assembled again with care, since kernels do not know when an undefined number plays no part.
 */
final class BlockEvaluator implements Evaluator {
    private final BlockProgram program;
    private final int variableCount;
    private final int constraintCount;
    private final int firstWeight;
    private final double[] inputs;
    private final double[] functions;
    private final RemainderEvaluator remainder;

    /** The costly values of each block, which its value pass leaves for the others. */
    private final double[][][][] kept;

    private final PassRunner[] valuePasses;
    private final Derivative gradient = new Derivative();
    private final Derivative jacobian = new Derivative();
    private final Derivative hessian = new Derivative();
    private final Map<Weighting, Derivative> normals = new EnumMap<>(Weighting.class);
    private @Nullable Workers workers;
    private boolean objectiveIsKnown;
    private boolean constraintsAreKnown;

    BlockEvaluator(BlockProgram program, double[] parameters) {
        this.program = program;
        variableCount = program.variableCount;
        constraintCount = program.constraintCount;
        firstWeight = variableCount + program.parameterCount;
        inputs = new double[firstWeight + constraintCount + 1];
        System.arraycopy(parameters, 0, inputs, variableCount, program.parameterCount);
        functions = new double[constraintCount + 1];
        remainder = new RemainderEvaluator(program.remainder, inputs, firstWeight);
        List<Pass> passes = program.valuePasses();
        kept = new double[passes.size()][][][];
        for (Pass pass : passes) {
            kept[pass.block] = program.blocks[pass.block].instances().newColumns(pass.kernel.keptCount());
        }
        valuePasses = runnersOf(passes);
    }

    @Override
    public void setParameter(int parameter, double value) {
        inputs[variableCount + parameter] = value;
        remainder.readParameter(variableCount + parameter);
        forgetValues();
    }

    @Override
    public void setWorkers(@Nullable Workers lent) {
        workers = lent;
    }

    @Override
    public void forget() {
        remainder.forget();
        forgetValues();
    }

    @Override
    public void moveTo(double[] x) {
        if (!Arrays.equals(x, 0, variableCount, inputs, 0, variableCount)) {
            System.arraycopy(x, 0, inputs, 0, variableCount);
            remainder.readPoint();
            forgetValues();
        }
    }

    @Override
    public double objective() {
        if (!objectiveIsKnown) {
            functions[constraintCount] = program.linear.objective(inputs) + remainder.objective();
            addValues(true);
            objectiveIsKnown = true;
        }
        return functions[constraintCount];
    }

    @Override
    public void constraints(double[] values) {
        evaluateConstraints();
        System.arraycopy(functions, 0, values, 0, constraintCount);
    }

    @Override
    public void gradient(double[] values) {
        objective();
        gradient.start(program.gradientPasses());
        do {
            Arrays.fill(values, 0, variableCount, 0);
            program.linear.addGradient(values);
            remainder.addGradient(values);
        } while (!gradient.addBlocks(values, variableCount));
    }

    @Override
    public int jacobianSize() {
        return program.jacobian().size();
    }

    @Override
    public void jacobian(double[] values) {
        evaluateConstraints();
        Assembly assembly = program.jacobian();
        jacobian.start(assembly.passes);
        do {
            Arrays.fill(values, 0, assembly.size(), 0);
            program.linear.addJacobian(assembly.linearPositions, values);
            remainder.addJacobian(assembly.remainderPositions, values);
        } while (!jacobian.addBlocks(values, assembly.size()));
    }

    @Override
    public int hessianSize() {
        return program.hessian().size();
    }

    @Override
    public void hessian(double objectiveWeight, double[] constraintWeights, double[] values) {
        objective();
        evaluateConstraints();
        setWeights(objectiveWeight, constraintWeights);
        Assembly assembly = program.hessian();
        hessian.start(assembly.passes);
        do {
            Arrays.fill(values, 0, assembly.size(), 0);
            remainder.addHessian(assembly.remainderPositions, values);
        } while (!hessian.addBlocks(values, assembly.size()));
    }

    /** Only the objective's blocks take part, as the constraints of a model have no residuals. */
    @Override
    public void normalMatrix(Weighting weighting, double objectiveWeight, double[] constraintWeights, double[] values) {
        objective();
        setWeights(objectiveWeight, constraintWeights);
        Assembly assembly = program.hessian();
        Derivative normal = normals.get(weighting);
        if (normal == null) {
            normal = new Derivative();
            normals.put(weighting, normal);
        }
        normal.start(program.normalPasses(weighting));
        do {
            Arrays.fill(values, 0, assembly.size(), 0);
            remainder.addNormalMatrix(weighting, assembly.remainderPositions, values);
        } while (!normal.addBlocks(values, assembly.size()));
    }

    @Override
    public double parameterDerivatives(
            int parameter, double[] weights, double[] gradientRate, double[] constraintRate) {
        setWeights(1, weights);
        double[] functionRate = new double[functions.length];
        Arrays.fill(gradientRate, 0, variableCount, 0);
        remainder.addRates(variableCount + parameter, gradientRate, functionRate);
        for (Block block : program.blocks) {
            new InstanceEvaluator(block, inputs).addRates(variableCount + parameter, gradientRate, functionRate);
        }
        System.arraycopy(functionRate, 0, constraintRate, 0, constraintCount);
        return functionRate[constraintCount];
    }

    private void forgetValues() {
        objectiveIsKnown = false;
        constraintsAreKnown = false;
    }

    private void setWeights(double objectiveWeight, double[] constraintWeights) {
        System.arraycopy(constraintWeights, 0, inputs, firstWeight, constraintCount);
        inputs[firstWeight + constraintCount] = objectiveWeight;
    }

    private void evaluateConstraints() {
        if (!constraintsAreKnown) {
            program.linear.constraints(inputs, functions);
            remainder.addConstraints(functions);
            addValues(false);
            constraintsAreKnown = true;
        }
    }

    private void addValues(boolean ofObjective) {
        for (PassRunner runner : valuePasses) {
            if (runner.block.isOfObjective() == ofObjective) {
                runner.addTo(functions, workers);
            }
        }
    }

    private PassRunner[] runnersOf(List<Pass> passes) {
        PassRunner[] runners = new PassRunner[passes.size()];
        for (int k = 0; k < runners.length; k++) {
            Pass pass = passes.get(k);
            runners[k] = new PassRunner(pass, program.blocks[pass.block], inputs, kept[pass.block]);
        }
        return runners;
    }

    /** The blocks' part in one derivative: a quick attempt, and if need be a careful one. */
    private final class Derivative {
        private PassRunner[] runners = {};
        private boolean isCareful;

        void start(List<Pass> passes) {
            if (runners.length != passes.size()) {
                runners = runnersOf(passes);
            }
            isCareful = false;
        }

        /** Returns false if the values must be set up again for the careful attempt. */
        boolean addBlocks(double[] values, int length) {
            for (PassRunner runner : runners) {
                if (isCareful) {
                    runner.addCarefully(values, new InstanceEvaluator(runner.block, inputs));
                } else {
                    runner.addTo(values, workers);
                }
            }
            boolean isDone = isCareful || runners.length == 0 || PassRunner.isFinite(values, length);
            isCareful = true;
            return isDone;
        }
    }
}
