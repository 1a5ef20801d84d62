import org.jspecify.annotations.NullMarked;

/** Branch and bound for integer variables and complementarity. It exports nothing: {@code io.sqp4j.Solver} finds it as a service. */
@NullMarked
module io.sqp4j.discrete {
    requires transitive io.sqp4j.api;
    requires static org.jspecify;

    provides io.sqp4j.spi.support.DiscreteEngine with
            io.sqp4j.discrete.service.BranchAndBound;
}
