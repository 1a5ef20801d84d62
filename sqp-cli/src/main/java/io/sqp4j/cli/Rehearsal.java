package io.sqp4j.cli;

import io.sqp4j.Solver;
import io.sqp4j.model.WarmUp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** The run from which the launcher has the JVM save its cache of classes. It takes the paths that most calls take. */
final class Rehearsal {
    /** Enough for each kind of generated model to have a turn, on a slow machine too. */
    private static final Duration SOLVING = Duration.ofMillis(1500);

    private Rehearsal() {}

    /** Takes a small .nl file, and writes nothing beside it. */
    public static void main(String[] arguments) throws IOException {
        Cancellation cancellation = Cancellation.onShutdown();
        Path folder = Files.createTempDirectory("sqp");
        Path model = folder.resolve("model.nl");
        try {
            String file = Files.copy(Path.of(arguments[0]), model).toString();
            for (List<String> call : List.of(
                    List.of(file, "-AMPL", "max_wall_time=60"),
                    List.of(file, "-AMPL", "print_level=0"),
                    List.of("solve", file),
                    List.of("solve", "--json", "--time-limit", "60", "--sol-dir", folder.toString(), file))) {
                Main.run(call, Map.of(), Terminal.standard(), cancellation);
            }
            WarmUp.run(Solver.create(), SOLVING);
        } finally {
            cancellation.finish(Exit.SUCCESS);
            Files.deleteIfExists(model);
            Files.deleteIfExists(folder.resolve("model.sol"));
            Files.delete(folder);
        }
        System.exit(Exit.SUCCESS);
    }
}
