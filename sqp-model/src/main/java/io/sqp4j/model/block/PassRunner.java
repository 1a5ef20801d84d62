package io.sqp4j.model.block;

import io.sqp4j.model.kernel.Indices;
import io.sqp4j.model.kernel.Instances;
import io.sqp4j.model.kernel.Registers;
import io.sqp4j.spi.support.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One evaluator's workspace for a {@link Pass}. Threads compute chunks in any order, but only the caller adds them to
 * the target, in the order of the chunks. So no bit of a result depends on the number of threads.
 */
final class PassRunner {
    /** In multiplications. Waking a thread for less than about a tenth of a millisecond does not pay. */
    private static final long LEAST_WORK_PER_THREAD = 400_000;

    /** A larger block goes in rounds, so that its waiting outputs take little memory and are still in the cache when added. */
    private static final int INSTANCES_PER_ROUND = 1 << 15;

    final Pass pass;
    final Block block;

    private final Instances instances;
    private final double[] inputs;
    private final double[][][] kept;
    private final List<Registers> registers = new ArrayList<>();

    /** The outputs of a round's chunks while they wait to be added. Empty until threads are used. */
    private double[][][] staged = {};

    PassRunner(Pass pass, Block block, double[] inputs, double[][][] kept) {
        this.pass = pass;
        this.block = block;
        this.inputs = inputs;
        this.kept = kept;
        instances = block.instances();
    }

    void addTo(double[] target, @Nullable Workers workers) {
        long work = (long) pass.kernel.cost() * instances.count;
        int pieces = (int) Math.min(instances.chunkCount(), work / LEAST_WORK_PER_THREAD);
        if (workers != null && workers.count() > 1 && pieces > 1) {
            addInParallel(target, workers, pieces);
            return;
        }
        Registers own = prepared(0);
        for (int chunk = 0; chunk < instances.chunkCount(); chunk++) {
            own.run(chunk);
            scatter(own, chunk, target);
        }
    }

    /** Adds as {@link #addTo} does, but leaves each chunk with an output that is not finite to the tape. */
    void addCarefully(double[] target, InstanceEvaluator tape) {
        Registers own = prepared(0);
        for (int chunk = 0; chunk < instances.chunkCount(); chunk++) {
            own.run(chunk);
            if (isFinite(own, chunk)) {
                scatter(own, chunk, target);
            } else {
                tape.addDerivatives(pass, instances.firstOf(chunk), instances.lengthOf(chunk), target);
            }
        }
    }

    private void addInParallel(double[] target, Workers workers, int pieces) {
        int chunks = instances.chunkCount();
        int rounds = Math.max(1, Math.min(instances.count / INSTANCES_PER_ROUND, pieces / workers.count()));
        int chunksPerRound = (chunks + rounds - 1) / rounds;
        if (staged.length < chunksPerRound) {
            double[][][] room = new double[chunksPerRound][][];
            Arrays.setAll(room, slot -> newOutputs());
            staged = room;
        }
        for (int worker = 0; worker < Math.min(workers.count(), pieces); worker++) {
            prepared(worker);
        }
        for (int first = 0; first < chunks; first += chunksPerRound) {
            addRound(first, Math.min(chunksPerRound, chunks - first), target, workers, pieces / rounds);
        }
    }

    private void addRound(int first, int chunks, double[] target, Workers workers, int pieces) {
        workers.run(pieces, (worker, piece) -> {
            int end = (int) ((piece + 1L) * chunks / pieces);
            for (int slot = (int) ((long) piece * chunks / pieces); slot < end; slot++) {
                stage(registers.get(worker), first + slot, staged[slot]);
            }
        });
        for (int slot = 0; slot < chunks; slot++) {
            int chunk = first + slot;
            for (int k = 0; k < pass.targets.length; k++) {
                pass.targets[k].scatter(staged[slot][k], instances.firstOf(chunk), instances.lengthOf(chunk), target);
            }
        }
    }

    /** Returns room for any chunk's outputs. None is longer than the first. */
    private double[][] newOutputs() {
        double[][] outputs = new double[pass.targets.length][];
        Arrays.setAll(outputs, k -> new double[lanesOf(pass.targets[k], 0)]);
        return outputs;
    }

    private void stage(Registers own, int chunk, double[][] outputs) {
        own.run(chunk);
        for (int k = 0; k < pass.targets.length; k++) {
            System.arraycopy(own.output(k), 0, outputs[k], 0, lanesOf(pass.targets[k], chunk));
        }
    }

    private Registers prepared(int worker) {
        if (worker == registers.size()) {
            registers.add(new Registers(pass.kernel, instances, inputs, kept));
        }
        registers.get(worker).runPrologue();
        return registers.get(worker);
    }

    private void scatter(Registers own, int chunk, double[] target) {
        for (int k = 0; k < pass.targets.length; k++) {
            pass.targets[k].scatter(own.output(k), instances.firstOf(chunk), instances.lengthOf(chunk), target);
        }
    }

    private boolean isFinite(Registers own, int chunk) {
        for (int k = 0; k < pass.targets.length; k++) {
            if (!isFinite(own.output(k), lanesOf(pass.targets[k], chunk))) {
                return false;
            }
        }
        return true;
    }

    static boolean isFinite(double[] values, int length) {
        for (int k = 0; k < length; k++) {
            if (!Double.isFinite(values[k])) {
                return false;
            }
        }
        return true;
    }

    private int lanesOf(Indices target, int chunk) {
        return target.isUniform() ? 1 : instances.lengthOf(chunk);
    }
}
