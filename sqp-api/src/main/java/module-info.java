import org.jspecify.annotations.NullMarked;

/**
 * The contracts of SQP4J. Both exported packages are public for good: problems grow by default methods, options by new
 * keys and results by new accessors.
 */
@NullMarked
@SuppressWarnings("module") // The modules that share the support package are built after this one.
module io.sqp4j.api {
    requires static org.jspecify;

    exports io.sqp4j;
    exports io.sqp4j.spi;
    exports io.sqp4j.spi.support to
            io.sqp4j.core,
            io.sqp4j.discrete,
            io.sqp4j.model,
            io.sqp4j.natives;

    uses io.sqp4j.spi.support.Engine;
}
