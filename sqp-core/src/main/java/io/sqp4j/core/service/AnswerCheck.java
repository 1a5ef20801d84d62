package io.sqp4j.core.service;

import io.sqp4j.Certificate;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.core.assembly.Assembly;
import io.sqp4j.core.certificate.Ruling;
import io.sqp4j.core.form.Form;
import io.sqp4j.core.form.Forms;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;
import java.util.Arrays;

/** Takes anyone's answer to the certificate. */
final class AnswerCheck {
    private AnswerCheck() {}

    static Certificate of(Problem problem, double[] x, double[] multipliers, Options given) {
        require("point", x, problem.variableCount(), "variables");
        require("array of multipliers", multipliers, problem.constraintCount(), "constraints");
        // The methods of a search have no say, and some would stand in for the problem's own curvature.
        Options options = given.with(Option.STEP, Option.Step.INEQUALITY)
                .with(Option.HESSIAN, Option.Hessian.AUTO)
                .with(Option.CONVEXIFY, Option.Convexify.AUTO);
        Forms forms = new Forms(problem, 1, false);
        forms.claim();
        try {
            Form form = forms.at(x);
            Ruling ruling = examine(form, x, multipliers, options);
            // On a kink that the form keeps, only its pieces together can balance the rest, or show a narrow way down.
            Form local = form.hasKinks() && !Double.isNaN(ruling.gap()) ? forms.around(x) : form;
            if (local.isSameAs(form)) {
                return ruling;
            }
            Ruling lifted = examine(local, x, multipliers, options);
            return lifted.passed() || ruling.passed() ? lifted : ruling;
        } finally {
            forms.release();
        }
    }

    private static Ruling examine(Form form, double[] x, double[] multipliers, Options options) {
        Statistics statistics = new Statistics();
        Budget budget = new Budget();
        statistics.start(System.nanoTime());
        budget.start(System.nanoTime(), Options.defaults());
        Assembly parts = new Assembly(form, options, Backends.of(options), statistics, budget, new Assembly.Stages());
        try {
            double[] padded = Arrays.copyOf(multipliers, form.problem.constraintCount());
            Vectors.scale(parts.evaluator.structure.sign, padded);
            return parts.loop.examine(form.onKinks(x), padded);
        } finally {
            parts.storage.close();
        }
    }

    private static void require(String what, double[] values, int length, String things) {
        if (values.length != length) {
            throw new InvalidProblemException(
                    "the " + what + " has length " + values.length + ", but the problem has " + length + " " + things);
        }
        int index = Vectors.firstNonFinite(values);
        if (index >= 0) {
            throw new InvalidProblemException(
                    "entry " + index + " of the " + what + " is " + values[index] + "; it must be finite");
        }
    }
}
