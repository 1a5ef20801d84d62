package io.sqp4j.model.control;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import io.sqp4j.model.graph.Bridge;
import io.sqp4j.model.graph.DeclaredResiduals;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.Interpreter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;

/** One stage of an integrator, in the expressions of a plain model. */
final class ModelStep extends Scheme<Expression> {
    private final Integrator integrator;
    private final BiFunction<Expression, Expression[], Expression[]> dynamics;
    private final Expression time;
    private final Expression length;

    ModelStep(
            Integrator integrator,
            BiFunction<Expression, Expression[], Expression[]> dynamics,
            Expression time,
            Expression length) {
        super(integrator, 1);
        this.integrator = integrator;
        this.dynamics = Objects.requireNonNull(dynamics, "rates");
        this.time = Objects.requireNonNull(time, "time");
        this.length = Objects.requireNonNull(length, "length");
    }

    Expression[] end(Model model, Expression[] states) {
        Definition definition = Bridge.to(Model.class).definitionOf(Objects.requireNonNull(model, "model"));
        List<Expression> start = Arrays.stream(states)
                .map(state -> Objects.requireNonNull(state, "a state is null"))
                .toList();
        if (!integrator.isImplicit()) {
            return end(start).toArray(Expression[]::new);
        }
        List<List<Expression>> points = new ArrayList<>(List.of(start));
        for (int point = 0; point < integrator.count; point++) {
            points.add(new ArrayList<>());
            for (int i = 0; i < states.length; i++) {
                points.get(point + 1).add(model.variable("collocated state " + definition.variables.size()));
            }
        }
        List<Expression> residuals = residuals(points);
        for (int e = 0; e < residuals.size(); e++) {
            Variable state = (Variable) points.get(e / states.length + 1).get(e % states.length);
            Expression before = points.get(e / states.length).get(e % states.length);
            model.subjectTo("dynamics of " + state, residuals.get(e).equalTo(0));
            definition.variables.values.set(state.index(), startOf(before, model, definition));
        }
        return points.get(integrator.count).toArray(Expression[]::new);
    }

    @Override
    Expression add(Expression a, double factor, Expression b) {
        return a.plus(b.times(factor));
    }

    @Override
    Expression scale(Expression a, double factor) {
        return a.times(factor);
    }

    @Override
    List<Expression> rates(List<Expression> states, double fraction) {
        Expression[] rates = dynamics.apply(add(time, fraction, length), states.toArray(Expression[]::new));
        if (Objects.requireNonNull(rates, "the rates are null").length != states.size()) {
            throw new InvalidProblemException(states.size() + " states were given " + rates.length + " rates");
        }
        return Arrays.stream(rates)
                .map(rate -> Objects.requireNonNull(rate, "a rate is null"))
                .map(rate -> integrator.kind == Integrator.Kind.DISCRETE ? rate : rate.times(length))
                .toList();
    }

    /** Returns the value of an expression at the model's start, or 0 where it has none. */
    private static double startOf(Expression state, Model model, Definition definition) {
        if (state instanceof Variable variable) {
            return definition.variables.values.get(variable.index());
        }
        // The objective is the one place where a model tells an expression's node, so it is borrowed for a moment.
        int objective = definition.objective;
        boolean maximizes = definition.maximize;
        DeclaredResiduals residuals = definition.residuals;
        model.minimize(state);
        int node = definition.objective;
        definition.objective = objective;
        definition.maximize = maximizes;
        definition.residuals = residuals;
        double value = Interpreter.evaluate(
                definition.graph, node, definition.variables.values.toArray(), definition.parameters.values.toArray());
        return Double.isFinite(value) ? value : 0;
    }
}
