package io.sqp4j.natives.cuda;

import io.sqp4j.core.linalg.dense.Kernel;

/** Measures a device's double precision, which differs a hundredfold between cards. */
final class DeviceSpeed {
    /** A trailing update of this order fills a large card, and takes a small one some tens of milliseconds. */
    private static final int ORDER = 2048;

    private DeviceSpeed() {}

    /**
     * Returns operations a second, rounded down to a power of two so that noise seldom changes a choice. The launch is
     * timed too, which understates only a card so fast that its products are a small part of a factorisation.
     */
    static double measure(CudaDevice device) {
        try (CudaWorkspace workspace = new CudaWorkspace(device, 1)) {
            Place matrix = new Place(0, ORDER);
            Place panel = matrix.at(0, ORDER);
            workspace.reserve(panel.at(0, Kernel.MAX_DEPTH).offset());
            // The values do not matter. The first call loads the kernel.
            Runnable product =
                    () -> workspace.blas.subtractProduct(ORDER, ORDER, Kernel.MAX_DEPTH, matrix, panel, panel);
            product.run();
            double rate = 2.0 * ORDER * ORDER * Kernel.MAX_DEPTH / workspace.secondsFor(product);
            return Math.scalb(1.0, Math.getExponent(rate));
        }
    }
}
