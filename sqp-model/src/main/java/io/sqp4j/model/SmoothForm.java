package io.sqp4j.model;

import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.smoothing.Epigraph;
import io.sqp4j.model.smoothing.Treatment;
import io.sqp4j.model.tape.Tape;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** A model with some of its kinks lifted, as a model whose first variables and constraints are its own. Immutable. */
final class SmoothForm {
    final Treatment[] treatments;
    final CompiledModel compiled;
    private final Epigraph epigraph;

    SmoothForm(CompiledModel model, Tape tape, Treatment[] treatments) {
        this.treatments = treatments;
        Definition definition = model.blankDefinition();
        epigraph = new Epigraph(
                tape,
                treatments,
                definition,
                function -> function == model.constraintCount() ? "the objective" : model.constraintName(function));
        compiled = new CompiledModel(definition);
    }

    /** Returns a point with the hidden variables after it, given the values of the tape's slots there. */
    double[] extend(double[] x, IntToDoubleFunction values, boolean isStart) {

        double[] hidden = epigraph.hiddenValues(values, isStart ? 1 : 0);
        double[] extended = Arrays.copyOf(x, x.length + hidden.length);
        System.arraycopy(hidden, 0, extended, x.length, hidden.length);
        return extended;
    }

    /** Returns the values of the parameters that follow the model's own, given the bounds of its rows. */
    double[] hiddenParameters(double[] lower, double[] upper) {
        return epigraph.hiddenParameters(lower, upper);
    }

    List<int[]> norms() {
        return epigraph.norms();
    }
}
