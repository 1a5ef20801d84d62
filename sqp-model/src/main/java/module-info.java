import org.jspecify.annotations.NullMarked;

/**
 * Models written as expressions, with exact sparse derivatives, optimal control, and AMPL's file formats. The exported packages are
 * public for good. The expression graph and the tapes behind them are not exported.
 */
@NullMarked
module io.sqp4j.model {
    requires transitive io.sqp4j.api;
    requires static org.jspecify;

    exports io.sqp4j.model;
    exports io.sqp4j.model.ampl;
    exports io.sqp4j.model.control;
}
