package io.sqp4j.core.properties;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.cosh;
import static io.sqp4j.model.Functions.dot;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.max;
import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.sum;

import io.sqp4j.core.properties.Frame.Axis;
import io.sqp4j.core.properties.Planted.Range;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Relation;
import io.sqp4j.model.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Writes a planted problem as a model. */
final class AsExpressions {
    private final Model model = new Model();
    private final Spelling spelling;
    private final boolean hasParameters;
    private final Expression[] u;
    private final List<Relation> kinkRows = new ArrayList<>();

    /** The offsets of all arguments, in the order of their parameters. */
    private final List<Double> offsets = new ArrayList<>();

    private AsExpressions(Planted problem, Frame frame, Spelling spelling, boolean hasParameters) {
        this.spelling = spelling;
        this.hasParameters = hasParameters;
        u = new Expression[problem.size()];
        for (int j = 0; j < u.length; j++) {
            Axis axis = frame.variables().get(j);
            Range range = frame.variableBounds(problem, j);
            Variable x = model.variable("x" + j)
                    .bounds(range.lower(), range.upper())
                    .start(axis.outward(problem.start()[j]));
            u[j] = x.minus(axis.origin()).dividedBy(axis.unit());
        }
        Expression objective = seen(problem.objective(), frame.objective(), spelling == Spelling.DECLARED_SQUARES);
        if (frame.maximizes()) {
            model.maximize(objective);
        } else {
            model.minimize(objective);
        }
        for (int i = 0; i < problem.rows().size(); i++) {
            Range range = frame.rowBounds(problem, i);
            Expression row = seen(problem.rows().get(i).terms(), frame.rows().get(i), false);
            model.subjectTo("c" + i, row.between(range.lower(), range.upper()));
        }
        kinkRows.forEach(model::subjectTo);
    }

    static ModelProblem write(Planted problem, Frame frame, Spelling spelling) {
        return new AsExpressions(problem, frame, spelling, false)
                .model
                .compile()
                .newProblem();
    }

    /** Returns a problem in which every offset is a parameter. */
    static ModelProblem withParameters(Planted problem, Frame frame) {
        return new AsExpressions(problem, frame, Spelling.EXPRESSIONS, true)
                .model
                .compile()
                .newProblem();
    }

    /** Gives such a problem the parameters, bounds and start of another edition. */
    static void change(ModelProblem target, Planted edition, Frame frame) {
        List<Double> values = new AsExpressions(edition, frame, Spelling.EXPRESSIONS, true).offsets;
        for (int k = 0; k < values.size(); k++) {
            target.setParameter(k, values.get(k));
        }
        double[] start = frame.outward(edition.start());
        for (int j = 0; j < edition.size(); j++) {
            Range range = frame.variableBounds(edition, j);
            target.setVariableBounds(j, range.lower(), range.upper());
            target.setStart(j, start[j]);
        }
        for (int i = 0; i < edition.rows().size(); i++) {
            Range range = frame.rowBounds(edition, i);
            target.setConstraintBounds(i, range.lower(), range.upper());
        }
    }

    private Expression seen(List<Term> terms, Axis axis, boolean declaresSquares) {
        List<Expression> parts = new ArrayList<>();
        List<Expression> residuals = new ArrayList<>();
        for (Term term : terms) {
            Expression[] arguments =
                    term.arguments().stream().map(this::argument).toArray(Expression[]::new);
            if (declaresSquares && term.shape() == Term.Shape.SQUARES) {
                residuals.addAll(List.of(arguments));
            } else {
                parts.add(function(term.shape(), arguments));
            }
        }
        if (declaresSquares) {
            parts.add(model.minimizeSquares(residuals.toArray(Expression[]::new)));
        }
        Expression whole = parts.size() == 1 ? parts.get(0) : sum(parts);
        Expression scaled = axis.unit() == 1 ? whole : whole.times(axis.unit());
        return axis.origin() == 0 ? scaled : scaled.plus(axis.origin());
    }

    private Expression function(Term.Shape shape, Expression[] a) {
        boolean byHand = spelling == Spelling.KINKS_AS_ROWS;
        return switch (shape) {
            case LINEAR -> a[0];
            case SQUARES -> spelling == Spelling.NORM_SQUARED ? norm(a).squared() : sum(a.length, k -> a[k].squared());
            case EXP -> exp(a[0]);
            case COSH -> cosh(a[0]);
            case ABS -> byHand ? above(a[0], a[0].negated()) : abs(a[0]);
            case MAX -> byHand ? above(a) : max(a[0], a[1]);
            case NORM -> byHand ? above(norm(a)) : norm(a);
        };
    }

    private Expression above(Expression... pieces) {
        Variable ceiling = model.variable("t" + kinkRows.size());
        for (Expression piece : pieces) {
            kinkRows.add(piece.atMost(ceiling));
        }
        return ceiling;
    }

    private Expression argument(Affine affine) {
        offsets.add(affine.offset());
        return dot(affine.coefficients(), Arrays.copyOf(u, affine.coefficients().length))
                .plus(
                        hasParameters
                                ? model.parameter("p" + offsets.size(), affine.offset())
                                : constant(affine.offset()));
    }
}
