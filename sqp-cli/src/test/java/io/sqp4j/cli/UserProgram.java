package io.sqp4j.cli;

import io.sqp4j.Loss;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Solver;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import io.sqp4j.model.ampl.NlFile;
import io.sqp4j.model.control.OptimalControl;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;

/** The ways in which a program first meets SQP4J. Each goes as far as it can before it makes a solver. */
public final class UserProgram {
    private UserProgram() {}

    public static void main(String[] arguments) throws IOException {
        System.out.println(run(arguments[0]));
    }

    public static String run(String way) throws IOException {
        return switch (way) {
            case "solver" -> Solver.create().options().toString();
            case "model" -> solve(Modelled.model());
            case "file" ->
                solve(NlFile.read(Path.of("../examples/hs071.nl")).compile().newProblem());
            case "fit" -> solve(Modelled.fit());
            case "control" -> Modelled.control();
            default ->
                Solver.create(Options.defaults().with("backend", way)).options().toString();
        };
    }

    private static String solve(Problem problem) {
        return Solver.create().solve(problem).status().name();
    }

    /** Apart, so that the rest links without sqp-model. */
    private static final class Modelled {
        private static Problem model() {
            Model model = new Model();
            model.minimize(model.variable("x").minus(3.0).squared());
            return model.compile().newProblem();
        }

        /** So many alike residuals are compiled as a block. */
        private static Problem fit() {
            Model model = new Model();
            Variable slope = model.variable("slope");
            Expression[] residuals = new Expression[2000];
            Arrays.setAll(residuals, k -> slope.times(k + 2).minus(k % 7));
            model.minimizeSquares(residuals, Loss.huber(1));
            return model.compile().newProblem();
        }

        private static String control() {
            OptimalControl task = new OptimalControl(5, 0.1);
            Variable position = task.state("position");
            Variable speed = task.control("speed");
            task.dynamics(position, speed);
            task.stageCost(position.squared().plus(speed.squared()));
            task.subjectTo("near", position.atMost(2)).soft(10);
            return task.compile()
                    .newController(Solver.create())
                    .start(new double[] {1})
                    .status()
                    .name();
        }
    }
}
