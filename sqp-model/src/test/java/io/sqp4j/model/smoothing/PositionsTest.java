package io.sqp4j.model.smoothing;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.max;
import static io.sqp4j.model.Functions.min;
import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sqrt;
import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import io.sqp4j.model.graph.Bridge;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.model.tape.TapeCompiler;
import io.sqp4j.model.tape.TapeEvaluator;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class PositionsTest {
    private final Model model = new Model();
    private final Variable x = model.variable("x");
    private final Variable y = model.variable("y");
    private final Expression negative = model.parameter("negative", -2);

    @Test
    void kinksThatAllWantSmallAreLifted() {
        for (Expression convex : List.of(
                exp(abs(sin(x))),
                min(x, y).times(negative),
                abs(x).dividedBy(negative).negated(),
                log(min(x, y)).negated(),
                abs(x).plus(1).squared(),
                abs(x).plus(abs(x).pow(1.5)),
                norm(x, y).plus(x))) {
            assertThat(treatmentsOf(convex)).containsExactly(Treatment.LIFT);
        }
        assertThat(treatmentsOf(max(max(x, abs(y)), y.squared())))
                .containsExactly(Treatment.MERGE, Treatment.MERGE, Treatment.LIFT);
    }

    @Test
    void allOthersStay() {
        for (Expression other : List.of(
                min(abs(x), y),
                abs(x).times(negative),
                abs(x).times(y),
                sin(abs(x)),
                log(abs(x)),
                abs(x).minus(1).squared(),
                abs(x).plus(sin(abs(x))),
                abs(x).squared(),
                max(x, constant(0)).pow(3),
                sqrt(x.squared().plus(1)),
                sqrt(x.squared().minus(y.squared())))) {
            assertThat(treatmentsOf(other)).isEmpty();
        }
    }

    @Test
    void rowsHaveTheirSay() {
        model.subjectTo(abs(x).equalTo(y));
        assertThat(treatmentsOf(abs(x))).isEmpty();
        model.subjectTo(norm(x, y).between(-1e20, 1));
        assertThat(treatmentsOf(abs(x))).containsExactly(Treatment.CAP);
    }

    private List<Treatment> treatmentsOf(Expression objective) {
        model.minimize(objective);
        Definition definition = Bridge.to(Model.class).definitionOf(model);
        Tape tape = TapeCompiler.compile(definition);
        List<Treatment> changes = Arrays.stream(Positions.treatments(
                        tape,
                        new TapeEvaluator(tape, definition.parameters.values.toArray())::valueOf,
                        false,
                        definition.constraints.lower.toArray(),
                        definition.constraints.upper.toArray()))
                .filter(treatment -> treatment != Treatment.KEEP)
                .toList();
        assertThat(changes.isEmpty() || Positions.mayHaveKinks(tape)).isTrue();
        return changes;
    }
}
