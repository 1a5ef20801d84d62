package io.sqp4j.spi.support;

import io.sqp4j.Certificate;
import io.sqp4j.Covariance;
import io.sqp4j.DerivativeCheck;
import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import org.jspecify.annotations.Nullable;

/** How {@link Solver#create} reaches sqp-core.  */
public interface Engine {
    /** Returns a solver with exactly these options. */
    Solver solver(Options options);

    /** Checks a problem's derivatives at x, or if that is null, at and near its start. */
    default DerivativeCheck checkDerivatives(Problem problem, double @Nullable [] x) {
        throw new IllegalStateException("the installed sqp-core has no derivative checker; use the version of sqp-api");
    }

    /** Judges an answer. */
    default Certificate certify(Problem problem, double[] x, double[] multipliers, Options options) {
        throw new IllegalStateException("the installed sqp-core has no certificate; use the version of sqp-api");
    }

    /** Returns the entries of {@link io.sqp4j.ResidualBlock#root} by rows, or refuses the matrix. */
    default double[] rootOfInformation(double[][] information) {
        throw cannotFit();
    }

    /** Returns the objective of a fit. */
    default double sumOfLosses(LeastSquaresProblem problem, double[] x) {
        throw cannotFit();
    }

    /** Returns the covariance of a fit's variables at a solution. */
    default Covariance covariance(Problem problem, Result result) {
        throw cannotFit();
    }

    /** Returns the covariance of maximum-likelihood estimates. */
    default Covariance likelihoodCovariance(Problem problem, Result result) {
        throw cannotFit();
    }

    private static IllegalStateException cannotFit() {
        return new IllegalStateException("the installed sqp-core has no least squares; use the version of sqp-api");
    }
}
