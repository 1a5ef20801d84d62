package io.sqp4j.discrete.service;

import io.sqp4j.Result;
import io.sqp4j.WarmStart;
import io.sqp4j.discrete.lift.Statement;
import io.sqp4j.discrete.nlp.Answer;
import io.sqp4j.spi.support.AmendedResult;
import java.util.List;

/** The best point as the search knew it, for when a limit left no time to solve for it again. */
final class IncumbentResult extends AmendedResult {
    private final Answer best;
    private final Statement statement;

    IncumbentResult(Result stopped, Answer best, Statement statement) {
        super(stopped);
        this.best = best;
        this.statement = statement;
    }

    @Override
    public double objective() {
        return statement.sign * best.objective;
    }

    @Override
    public double[] point() {
        return best.start().point();
    }

    @Override
    public WarmStart warmStart() {
        return best.start();
    }

    @Override
    public double[] constraintValues() {
        return best.constraintValues.clone();
    }

    @Override
    public double[] multipliers() {
        return best.start().multipliers();
    }

    @Override
    public double[] boundMultipliers() {
        return best.start().boundMultipliers();
    }

    @Override
    public double infeasibility() {
        double largest = 0;
        for (int i = 0; i < statement.constraints; i++) {
            double value = best.constraintValues[i];
            int item = statement.variables + i;
            double nearest = Math.max(statement.lower[item], Math.min(value, statement.upper[item]));
            largest = Math.max(largest, Math.abs(value - nearest) / Math.max(1, Math.abs(nearest)));
        }
        return largest;
    }

    @Override
    public List<Violation> violations() {
        return List.of();
    }
}
