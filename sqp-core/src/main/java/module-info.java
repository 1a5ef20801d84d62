import org.jspecify.annotations.NullMarked;

/** The SQP engine and the pure Java back end. It exports nothing to users: reach it through {@code io.sqp4j.Solver}. */
@NullMarked
@SuppressWarnings("module") // The native back ends are built after this module.
module io.sqp4j.core {
    requires transitive io.sqp4j.api;
    requires static jdk.jfr;
    requires static org.jspecify;

    exports io.sqp4j.core.linalg to
            io.sqp4j.natives;
    exports io.sqp4j.core.linalg.dense to
            io.sqp4j.natives;
    exports io.sqp4j.core.linalg.kernel to
            io.sqp4j.natives;
    exports io.sqp4j.core.linalg.matrix to
            io.sqp4j.natives;

    uses io.sqp4j.spi.Backend;
    uses io.sqp4j.spi.support.DiscreteEngine;

    provides io.sqp4j.spi.support.Engine with
            io.sqp4j.core.service.EngineProvider;
    provides io.sqp4j.spi.Backend with
            io.sqp4j.core.linalg.kernel.JavaBackend;
}
