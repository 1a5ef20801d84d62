package io.sqp4j.model.kernel;

import io.sqp4j.model.graph.CustomLoss;
import io.sqp4j.model.kernel.Kernel.Step;
import java.util.Arrays;

/** One thread's workspace for a kernel, which it runs on a chunk of instances at a time. */
public final class Registers {
    private final Kernel kernel;
    private final Instances instances;
    private final double[] inputs;
    private final double[][][] kept;
    private final double[][] registers;

    /**
     * Makes the workspace.
     *
     * @param inputs what the instances' sources index
     * @param kept the costly values by chunk, which all kernels of the expression share
     */
    public Registers(Kernel kernel, Instances instances, double[] inputs, double[][][] kept) {
        this.kernel = kernel;
        this.instances = instances;
        this.inputs = inputs;
        this.kept = kept;
        registers = new double[kernel.registerCount][];
        for (int r = kernel.columnCount + kernel.keptCount; r < registers.length; r++) {
            registers[r] = new double[instances.lanes];
        }
    }

    /** Computes what all instances share. Call it whenever the inputs have changed. */
    public void runPrologue() {
        for (Step step : kernel.prologue) {
            execute(step, 0, 1);
        }
        for (int r : kernel.broadcasts) {
            Arrays.fill(registers[r], registers[r][0]);
        }
    }

    public void run(int chunk) {
        System.arraycopy(instances.columns[chunk], 0, registers, 0, kernel.columnCount);
        System.arraycopy(kept[chunk], 0, registers, kernel.columnCount, kernel.keptCount);
        int first = instances.firstOf(chunk);
        int length = instances.lengthOf(chunk);
        for (Step step : kernel.body) {
            execute(step, first, length);
        }
    }

    /** Returns the lanes of an output, which hold until the next run. */
    public double[] output(int index) {
        return registers[kernel.outputs[index]];
    }

    private void execute(Step step, int first, int n) {
        double[] r = registers[step.result()];
        double[] a = registers[step.a()];
        double[] b = registers[step.b()];
        double[] c = registers[step.c()];
        switch (step.instruction()) {
            case CONSTANT -> r[0] = step.number();
            case GATHER -> instances.sources[(int) step.number()].gather(inputs, first, n, r);
            case ADD -> Loops.add(r, a, b, n);
            case MULTIPLY -> Loops.multiply(r, a, b, n);
            case MULTIPLY_ADD -> Loops.multiplyAdd(r, a, b, c, n);
            case QUOTIENT -> Loops.quotient(r, a, b, n);
            case DIVIDE_BY -> Loops.divideBy(r, a[0], b, n);
            case SHIFT -> Loops.shift(r, a[0], b, n);
            case SCALE -> Loops.scale(r, a[0], b, n);
            case SCALE_ADD -> Loops.scaleAdd(r, a[0], b, c, n);
            case UNARY -> Loops.unary(step.op(), r, a, b, n);
            case CUSTOM_LOSS -> ((CustomLoss) instances.tape.externalOf((int) c[0])).derivatives((int) b[0], a, n, r);
            case TOTAL -> r[0] = Loops.total(a, n);
            case DOT -> r[0] = Loops.dot(a, b, n);
            default -> Loops.general(step.instruction(), step.op(), r, a, b, c, registers[step.d()], n);
        }
    }
}
