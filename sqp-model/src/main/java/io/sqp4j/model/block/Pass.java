package io.sqp4j.model.block;

import io.sqp4j.model.kernel.Indices;
import io.sqp4j.model.kernel.Instances;
import io.sqp4j.model.kernel.Kernel;
import io.sqp4j.model.kernel.KernelCompiler;
import io.sqp4j.spi.support.SumOfSquares.Weighting;
import org.jspecify.annotations.Nullable;

/** The kernel for the derivatives of one order of a block, and where each of its outputs is added. Immutable. */
final class Pass {
    enum Order {
        VALUE,
        FIRST,
        SECOND
    }

    /** The index of the block in its program. */
    final int block;

    final Order order;
    final Kernel kernel;
    final Indices[] targets;

    /** Null unless this pass of second order forms a normal matrix in place of the Hessian. */
    final @Nullable Weighting weighting;

    Pass(BlockProgram program, int block, Order order, Indices[] targets) {
        this(program, block, order, targets, null);
    }

    Pass(BlockProgram program, int block, Order order, Indices[] targets, @Nullable Weighting weighting) {
        this.weighting = weighting;
        this.block = block;
        this.order = order;
        this.targets = targets;
        Instances instances = program.blocks[block].instances();
        kernel = switch (order) {
            case VALUE -> KernelCompiler.values(instances, targets);
            case FIRST -> KernelCompiler.jacobian(instances, targets);
            case SECOND -> KernelCompiler.hessian(instances, targets, weighting);
        };
    }
}
