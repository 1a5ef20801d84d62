package io.sqp4j.core.cases;

import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Points in the plane are placed by offsets that were measured around a ring. If only one is wrong, the least weighted sum of errors
 * puts all of that on the lightest link. So most norms end at their apex, and the next solve begins there.
 */
class SumsOfNormsTest {
    private static final int POINTS = 5;

    private final Model model = new Model();
    private final Parameter[] offsets = model.parameters("offset", new double[2 * POINTS]);

    @ParameterizedTest
    @CsvSource({
        "1, false, false",
        "1, true, false",
        "1e6, false, false",
        "1e6, true, false",
        "1, true, true",
        "1e3, false, true",
        "1e6, true, true"
    })
    void laterSolvesLeaveTheApexesOfEarlierOnes(double unit, boolean hasRows, boolean startsFromPoint) {
        ModelProblem problem = ring(hasRows);
        SplittableRandom random = new SplittableRandom(3);
        try (PreparedProblem prepared = Solver.create().prepare(problem)) {
            double[] last = new double[problem.variableCount()];
            for (int survey = 0; survey < 8; survey++) {
                double[] places =
                        random.ints(2 * POINTS, 0, 10).asDoubleStream().toArray();
                double[] measured = new double[places.length];
                Arrays.setAll(measured, k -> unit * (places[k] - places[(k + 2) % places.length]));
                int error = survey % 2 * random.nextInt(1, 5);
                measured[random.nextInt(measured.length)] += unit * error;
                problem.setParameters(offsets, measured);

                Result result = startsFromPoint ? prepared.solveFrom(last) : prepared.resolve();

                assertThat(result.status().isSolved())
                        .as("survey %d: %s", survey, result.message())
                        .isTrue();
                assertThat(result.objective() / unit).as("survey %d", survey).isCloseTo(error, within(1e-4));
                last = result.point();
            }
        }
    }

    private ModelProblem ring(boolean hasRows) {
        Variable[] places = model.variables("place", 2 * POINTS);
        places[0].bounds(0, 0);
        places[1].bounds(0, 0);
        Expression[] errors = new Expression[POINTS];
        for (int link = 0; link < POINTS; link++) {
            int next = (link + 1) % POINTS;
            errors[link] = norm(
                    places[2 * link].minus(places[2 * next]).minus(offsets[2 * link]),
                    places[2 * link + 1].minus(places[2 * next + 1]).minus(offsets[2 * link + 1]));
            if (hasRows) {
                Variable cap = model.variable("cap" + link);
                model.subjectTo(errors[link].atMost(cap));
                errors[link] = cap;
            }
        }
        model.minimize(sum(POINTS, link -> errors[link].times(1 + link)));
        return model.compile().newProblem();
    }
}
