package io.sqp4j.core.service;

import io.sqp4j.Certificate;
import io.sqp4j.Covariance;
import io.sqp4j.Decision;
import io.sqp4j.DerivativeCheck;
import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.core.assembly.MethodChoice;
import io.sqp4j.core.fit.CovarianceAnalysis;
import io.sqp4j.core.fit.residual.ConstraintsAlone;
import io.sqp4j.core.fit.residual.InformationRoot;
import io.sqp4j.core.fit.residual.ResidualRows;
import io.sqp4j.core.fit.residual.WeightedLoss;
import io.sqp4j.core.form.Form;
import io.sqp4j.core.form.Forms;
import io.sqp4j.core.problem.check.DerivativeChecker;
import io.sqp4j.spi.support.Engine;
import io.sqp4j.spi.support.StatedDecisions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The service through which {@link Solver#create} finds this module. */
public final class SqpEngine implements Engine {
    /** An older sqp-api checks nothing, and comes here first. */
    public SqpEngine() {
        ReleaseCheck.require();
    }

    @Override
    public Solver solver(Options options) {
        MethodChoice.check(options);
        return new SqpSolver(options);
    }

    @Override
    public DerivativeCheck checkDerivatives(Problem problem, double @Nullable [] x) {
        if (problem instanceof LeastSquaresProblem fit) {
            DerivativeCheck residuals = check(new DerivativeChecker(new ResidualRows(fit), "residual"), x);
            return residuals.passed() && fit.constraintCount() > 0
                    ? check(new DerivativeChecker(new ConstraintsAlone(fit)), x)
                    : residuals;
        }
        return check(new DerivativeChecker(problem), x);
    }

    @Override
    public Certificate certify(Problem problem, double[] x, double[] multipliers, Options options) {
        List<Decision> decisions = StatedDecisions.of(problem, options).decisions();
        return decisions.isEmpty()
                ? AnswerCheck.of(problem, x, multipliers, options)
                : InstalledDiscrete.get().certify(problem, decisions, x, multipliers, options);
    }

    @Override
    public double[] rootOfInformation(double[][] information) {
        return InformationRoot.of(information);
    }

    @Override
    public double sumOfLosses(LeastSquaresProblem problem, double[] x) {
        return WeightedLoss.objectiveOf(problem, x);
    }

    @Override
    public Covariance covariance(Problem problem, Result result) {
        Form form = Forms.unlifted(problem, result.point());
        return CovarianceAnalysis.of(form.problem, form.squares, result);
    }

    @Override
    public Covariance likelihoodCovariance(Problem problem, Result result) {
        return CovarianceAnalysis.ofLikelihood(problem, result);
    }

    private static DerivativeCheck check(DerivativeChecker checker, double @Nullable [] x) {
        return x == null ? checker.aroundStart() : checker.at(x);
    }
}
