package io.sqp4j.natives.cuda;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.core.linalg.dense.Ldl;
import io.sqp4j.natives.common.NativeLibrary;
import io.sqp4j.natives.common.Platform;
import io.sqp4j.natives.common.SelfTest;
import io.sqp4j.spi.Backend;
import io.sqp4j.spi.DenseFactorization;
import io.sqp4j.spi.FrontUpdater;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The back end on an NVIDIA GPU, through JCuda's driver API and cuBLAS. */
public final class CudaBackend implements Backend {
    /** It has no self-test, because {@link #probe} tests the device that the options name. */
    private static final NativeLibrary LIBRARY =
            new NativeLibrary("cuda", CudaBackend::explain, () -> CudaLibraries.load(), () -> {});

    private static final List<String> PLATFORMS = List.of("linux-x86_64", "windows-x86_64");

    /** No card is faster in double precision, so a device that loses at this speed need not be loaded. */
    private static final double MOST_FLOPS_PER_SECOND = 1e14;

    /** Measured with an H100: 10 ms of round trips, and a thirtieth of the 0.5 to 1.2 s that the libraries take to start. */
    private static final double SECONDS_PER_FACTORIZATION = 0.04;

    /**
     * Measured there too, at orders 4000 and 8000: the host's time for each entry of the square. It is the geometric mean
     * of about 1 ns if H is definite and 13 ns if the host must pivot, since nobody knows which before the solve.
     */
    private static final double SECONDS_PER_ENTRY = 4e-9;

    /** The operations a second of the devices that auto has looked at, by their numbers. */
    private static final Map<Integer, Double> SPEEDS = new ConcurrentHashMap<>();

    /** Creates the back end without loading anything. */
    public CudaBackend() {}

    @Override
    public String name() {
        return "cuda";
    }

    @Override
    public String probe(Options options) {
        String libraries = LIBRARY.require();
        CudaDevice device = device(options);
        SelfTest.multiply(newFrontUpdater(options));
        if (options.get(Option.BACKEND).equals(Option.BACKEND.defaultValue())) {
            SPEEDS.computeIfAbsent(
                    options.get(Option.CUDA_DEVICE),
                    number -> Math.min(MOST_FLOPS_PER_SECOND, DeviceSpeed.measure(device)));
        }
        return device.name() + ", " + libraries;
    }

    @Override
    public double estimatedSeconds(int order, Options options) {
        double speed = SPEEDS.getOrDefault(options.get(Option.CUDA_DEVICE), MOST_FLOPS_PER_SECOND);
        return SECONDS_PER_FACTORIZATION + SECONDS_PER_ENTRY * order * order + Ldl.flops(order) / speed;
    }

    @Override
    public DenseFactorization newFactorization(Options options) {
        return new CudaFactorization(device(options), options);
    }

    @Override
    public FrontUpdater newFrontUpdater(Options options) {
        return new CudaFrontUpdater(device(options), options);
    }

    private static CudaDevice device(Options options) {
        LIBRARY.require();
        return CudaDevice.numbered(options.get(Option.CUDA_DEVICE));
    }

    private static String explain(Platform host, String reason) {
        String needs =
                "It needs an NVIDIA GPU, its driver, cuBLAS 12 (or 13 on Linux), and org.jcuda:jcuda and jcublas with their native jars for ";
        return host.explain("JCuda", PLATFORMS, reason + ". " + needs + host.classifier() + ".");
    }
}
