package io.sqp4j.core.linalg.backend;

import io.sqp4j.BackendException;
import io.sqp4j.InvalidOptionException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.kernel.JavaBackend;
import io.sqp4j.spi.Backend;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Answers the option {@code backend} for one solver, and is thread-safe. The choice of {@code auto} depends on the size,
 * the options and the hardware, never on what is already loaded, so that a solve can be repeated bit for bit.
 */
public final class Backends {
    static final String AUTO = "auto";

    /** Below this order a factorisation takes less time than looking for another back end. */
    private static final int SMALLEST_ORDER_TO_COMPARE = 128;

    /** Smaller fronts spend longer on being copied to native memory than a library can save. */
    private static final int SMALLEST_FRONT_TO_COMPARE = 500;

    /** With less work than this in a sparse factorisation, a whole solve cannot win back the loading of a library. */
    private static final double FEWEST_FLOPS_TO_COMPARE = 2e9;

    private static final Backend JAVA = new JavaBackend();

    private final Options options;
    private final @Nullable Backend named;
    private final @Nullable HardwareProfile profile;
    private final String remarks;
    private final Map<String, Boolean> loads = new ConcurrentHashMap<>();

    private Backends(Options options, @Nullable Backend named) {
        this.options = options;
        this.named = named;
        String file = options.get(Option.HARDWARE_PROFILE);
        boolean unused = named != null || file.equalsIgnoreCase(Option.HARDWARE_PROFILE.defaultValue());
        HardwareProfile read = unused ? null : ProfileReader.read(file);
        if (read == null || read.hardware().equalsIgnoreCase(hardware())) {
            profile = read;
            remarks = "";
        } else {
            profile = null;
            remarks = " The hardware profile was not used: it is for " + read.hardware() + ", and this is " + hardware()
                    + ". Run sqp-bench tune here.";
        }
    }

    /** Describes this machine as its hardware profile must. */
    public static String hardware() {
        return HardwareProfile.THIS_HARDWARE;
    }

    /**
     * Returns the choice for these options. A back end that they name is loaded now.
     *
     * @throws InvalidOptionException if no back end has that name, or the hardware profile is damaged
     * @throws BackendException if it does not load
     */
    public static Backends of(Options options) {
        String name = options.get(Option.BACKEND);
        if (name.equals(AUTO)) {
            return new Backends(options, null);
        }
        if (name.equals(JavaBackend.NAME)) {
            return new Backends(options, JAVA);
        }
        Backend backend = InstalledBackends.named(name);
        probe(backend, options);
        return new Backends(options, backend);
    }

    /** Returns the back end for dense matrices of about this order. */
    public Backend forOrder(int order) {
        return first(Work.DENSE, order, order < SMALLEST_ORDER_TO_COMPARE);
    }

    /** Returns {@link #forOrder}, with the means to fall back from it. */
    public BackendChoice chooseForOrder(int order) {
        return new BackendChoice(this, Work.DENSE, order, forOrder(order));
    }

    /** Returns the back end for the fronts of a sparse factorisation that takes {@code flops} operations in all. */
    public BackendChoice chooseForFronts(int largestFront, double flops) {
        boolean small = largestFront < SMALLEST_FRONT_TO_COMPARE || flops < FEWEST_FLOPS_TO_COMPARE;
        return new BackendChoice(this, Work.FRONT, largestFront, first(Work.FRONT, largestFront, small));
    }

    private Backend first(Work work, int size, boolean isTooSmallToCompare) {
        if (named != null) {
            return named;
        }
        return isTooSmallToCompare && !isMeasured(work, size) ? JAVA : fastest(work, size, List.of());
    }

    /** Returns what every result should add to its message, after a space; as a rule, nothing. */
    public String remarks() {
        return remarks;
    }

    boolean isAutomatic() {
        return named == null;
    }

    Backend fastest(Work work, int size, List<String> failed) {
        return profile != null && isMeasured(work, size)
                ? fastestMeasured(profile, work, size, failed)
                : fastestEstimated(size, failed);
    }

    private boolean isMeasured(Work work, int size) {
        return profile != null && profile.covers(JavaBackend.hasVectorKernels(), work, size);
    }

    private Backend fastestMeasured(HardwareProfile measured, Work work, int size, List<String> failed) {
        boolean vectors = JavaBackend.hasVectorKernels();
        for (var series : measured.ranking(vectors, work, size, WorkerPool.size(options), JavaBackend.NAME)) {
            String name = series.backend();
            Backend backend =
                    name.equals(JavaBackend.NAME) ? JAVA : InstalledBackends.find(InstalledBackends.ALL, name);
            if (backend != null && !failed.contains(name) && (backend instanceof JavaBackend || loads(backend))) {
                return new ThreadLimited(backend, series.threads());
            }
        }
        return JAVA;
    }

    /**
     * Loads the back ends from the lowest estimate up. One that knows its speed only once it is loaded gives a lower
     * bound until then, so the estimates are compared again after each loading.
     */
    private Backend fastestEstimated(int order, List<String> failed) {
        List<String> loaded = new ArrayList<>();
        while (true) {
            Backend best = JAVA;
            double bestSeconds = JAVA.estimatedSeconds(order, options);
            for (Backend backend : InstalledBackends.ALL) {
                double seconds = backend.estimatedSeconds(order, options);
                if (seconds < bestSeconds
                        && loads.getOrDefault(backend.name(), true)
                        && !failed.contains(backend.name())) {
                    best = backend;
                    bestSeconds = seconds;
                }
            }
            if (best instanceof JavaBackend || loaded.contains(best.name())) {
                return best;
            }
            if (loads(best)) {
                loaded.add(best.name());
            }
        }
    }

    /**
     * A back end that lacks only memory does load. It is left to fail at its work, so that the result gives the cause,
     * and is probed again for the next solve.
     */
    private boolean loads(Backend backend) {
        Boolean known = loads.get(backend.name());
        if (known != null) {
            return known;
        }
        try {
            probe(backend, options);
            loads.put(backend.name(), true);
            return true;
        } catch (RuntimeException | OutOfMemoryError failure) {
            if (failure instanceof OutOfMemoryError || failure.getCause() instanceof OutOfMemoryError) {
                return true;
            }
            System.getLogger(Backends.class.getName()).log(Level.DEBUG, "auto passes over " + backend.name(), failure);
            loads.put(backend.name(), false);
            return false;
        }
    }

    private static void probe(Backend backend, Options options) {
        try {
            backend.probe(options);
        } catch (LinkageError error) {
            throw new BackendException("back end " + backend.name() + " does not load: " + error, error);
        }
    }
}
