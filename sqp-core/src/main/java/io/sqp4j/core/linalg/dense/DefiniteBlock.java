package io.sqp4j.core.linalg.dense;

/**
 * Factors a diagonal block without pivoting, as a square-root-free Cholesky does. It runs while the pivots keep one sign:
 * through a positive definite H, and then through its negative definite Schur complement.
 */
final class DefiniteBlock {
    private final Kernel kernel;

    /** The block, which becomes L, and L D beside it. */
    private final Block l = new Block();

    private final Block ld = new Block();
    private final Block a = new Block();
    private final Block b = new Block();
    private final Block c = new Block();
    private double[] products = {};

    DefiniteBlock(Kernel kernel) {
        this.kernel = kernel;
    }

    /** Overwrites the block with L, and returns how many leading pivots have one sign and stand clear of round-off. */
    int factor(Block block, Pivots pivots) {
        int size = block.rows;
        if (products.length < size * size) {
            products = new double[Math.max(size * size, 2 * products.length)];
        }
        l.on(block);
        ld.on(products, 0, size, size, size);
        double sign = Math.signum(l.values[l.offset]);
        for (int leaf = 0; leaf < size; leaf += Kernel.LEAF) {
            int end = Math.min(leaf + Kernel.LEAF, size);
            for (int j = leaf; j < end; j++) {
                double pivot = l.values[l.index(j, j)];
                if (!(pivot * sign > 0) || pivots.isNoise(pivot, pivots.mass[j])) {
                    return j;
                }
                eliminateWithinLeaf(j, end, pivots.addSingle(j, pivot), pivots.mass);
            }
            if (end < size) {
                Kernel.solveLeaf(c.on(l, end, 0, size - end, size), l, leaf, end);
                for (int j = leaf; j < end; j++) {
                    divideBelowLeaf(j, end, pivots.inverse[j], pivots.mass);
                }
                int span = Kernel.finishedSpan(end);
                int columns = Math.min(span, size - end);
                a.on(l, end, end - span, size - end, span);
                b.on(ld, end, end - span, columns, span);
                kernel.subtractProduct(c.on(l, end, end, size - end, columns), a, b, true);
            }
        }
        return size;
    }

    private void eliminateWithinLeaf(int j, int end, double inverse, double[] mass) {
        double[] values = l.values;
        for (int i = j + 1; i < end; i++) {
            int at = l.index(i, j);
            double multiplier = values[at] * inverse;
            Kernel.subtractMultiple(values, l.index(i, i), multiplier, values, at, end - i);
            mass[i] += Math.abs(multiplier * values[at]);
            values[at] = multiplier;
        }
    }

    private void divideBelowLeaf(int j, int end, double inverse, double[] mass) {
        double[] values = l.values;
        int column = l.index(0, j);
        int copy = ld.index(0, j);
        for (int i = end; i < l.rows; i++) {
            double entry = values[column + i];
            double multiplier = entry * inverse;
            products[copy + i] = entry;
            values[column + i] = multiplier;
            mass[i] += Math.abs(multiplier * entry);
        }
    }
}
