package io.sqp4j.core.service;

import static io.sqp4j.model.Functions.sin;
import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Solver;
import io.sqp4j.core.cases.Jvm;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The first lambda of a JVM costs as much as a quarter of a small first solve, so the common paths have none. */
class FirstSolveTest {
    private static final String BEGINS = "the solve begins";

    @ParameterizedTest
    @ValueSource(strings = {"3", "300"})
    void linksNoLambda(String steps) throws IOException, InterruptedException {
        String log = Jvm.run("-Xlog:class+load", Pendulum.class.getName(), steps);
        assertThat(log).contains(BEGINS, "the status is OPTIMAL");
        assertThat(log.substring(log.indexOf(BEGINS)).lines())
                .filteredOn(line -> line.contains("$$Lambda") && line.contains("io.sqp4j"))
                .isEmpty();
    }

    static final class Pendulum {
        private Pendulum() {}

        public static void main(String[] arguments) {
            int steps = Integer.parseInt(arguments[0]);
            Model model = new Model();
            Variable[] angle = model.variables("angle", steps + 1);
            Variable[] torque = model.variables("torque", steps);
            model.subjectTo(angle[0].equalTo(1));
            Expression cost = angle[steps].squared();
            for (int k = 0; k < steps; k++) {
                torque[k].bounds(-0.1, 0.1).start(0.05);
                model.subjectTo(angle[k + 1].equalTo(
                        angle[k].plus(sin(angle[k]).plus(torque[k]).times(1.0 / steps))));
                cost = cost.plus(angle[k].squared()).plus(torque[k].squared());
            }
            model.minimize(cost);
            System.out.println(BEGINS);
            Solver solver = Solver.create(Options.defaults().with(Option.THREADS, 1));
            System.out.println("the status is "
                    .concat(solver.solve(model.compile().newProblem()).status().name()));
        }
    }
}
