package io.sqp4j.core.service;

import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.Sensitivity;
import io.sqp4j.SolveRequest;
import io.sqp4j.spi.support.AmendedResult;
import io.sqp4j.spi.support.ShortForms;

/** A problem whose integrality was dropped. Every result says so, since it can pass for an answer to the whole. */
record PreparedRelaxation(PreparedProblem relaxation) implements ShortForms {
    @Override
    public Result run(SolveRequest request) {
        return new Relaxed(relaxation.run(request));
    }

    @Override
    public Sensitivity sensitivity(int parameter) {
        return relaxation.sensitivity(parameter);
    }

    @Override
    public void close() {
        relaxation.close();
    }

    private static final class Relaxed extends AmendedResult {
        Relaxed(Result result) {
            super(result);
        }

        @Override
        public String message() {
            return super.message()
                    + " Integrality was dropped by relax-integers, so this is the continuous relaxation.";
        }

        @Override
        public boolean isRelaxed() {
            return true;
        }
    }
}
