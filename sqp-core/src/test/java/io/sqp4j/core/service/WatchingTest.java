package io.sqp4j.core.service;

import static io.sqp4j.core.service.Results.solved;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.core.cases.Jvm;
import io.sqp4j.core.linalg.WorkerPool;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Phaser;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.logging.StreamHandler;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the library shows to those who watch it, and what it leaves alone. */
class WatchingTest {
    private final Chain family = new Chain(20);
    private final Solver solver = Solver.create();

    @TempDir
    Path folder;

    @Test
    void aRecordingHasEachSolveAndFactorisation() throws Exception {
        Path file = folder.resolve("solves.jfr");
        Jvm.run(Recorded.class.getName(), file.toString());
        Result cold;
        Result warm;
        try (PreparedProblem prepared = solver.prepare(family.newCase(1))) {
            cold = prepared.solve();
            warm = prepared.resolve();
        }
        List<RecordedEvent> solves = events(file, "io.sqp4j.Solve");
        assertThat(solves)
                .extracting(event -> event.getString("status") + " " + event.getBoolean("warm"))
                .containsExactly("OPTIMAL false", "OPTIMAL true", "ERROR false");
        assertThat(solves).extracting(event -> event.getString("label")).containsExactly("", "account 7", "");
        assertThat(solves.get(0).getLong("iterations")).isEqualTo(cold.iterations());
        assertThat(solves.get(0).getDouble("objective")).isEqualTo(cold.objective());
        assertThat(events(file, "io.sqp4j.Factorization"))
                .isNotEmpty()
                .hasSize((int) (cold.count(Result.Count.FACTORIZATIONS) + warm.count(Result.Count.FACTORIZATIONS)))
                .allMatch(event -> event.getInt("order") == 22
                        && event.getString("backend").equals("java"));
    }

    @Test
    void theLogHasSolvesThatFailAndExceptionsThatABatchAbsorbs() {
        Logger logger = Logger.getLogger("io.sqp4j");
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        StreamHandler handler = new StreamHandler(text, new SimpleFormatter());
        handler.setLevel(Level.FINE);
        logger.setLevel(Level.FINE);
        logger.addHandler(handler);
        try {
            solver.solve(family.newCase(1), iteration -> false);
            solver.run(
                    family.newCase(1),
                    SolveRequest.cold().withListener(iteration -> false).withLabel("$1 {0}\nSEVERE"));
            solver.solveAll(Collections.singletonList(null), Runnable::run);
        } finally {
            logger.removeHandler(handler);
            logger.setLevel(null);
            handler.close();
        }
        assertThat(text.toString(StandardCharsets.UTF_8))
                .contains(
                        "20 variables and 2 constraints on back end java",
                        "CANCELLED",
                        "'$1 {0} SEVERE'",
                        "NullPointerException");
    }

    @Test
    void routineSolvesLoadNeitherTheLoggerNorTheRecorder() throws Exception {
        Path loaded = folder.resolve("classes.log");
        assertThat(Jvm.run("-Xlog:class+load:file=\"" + loaded + "\"", Host.class.getName()))
                .isEmpty();
        assertThat(Files.readString(loaded))
                .contains("FlightEvents")
                .doesNotContain("java.util.logging.", "jdk.jfr.internal.", "SolveEvent");
    }

    @Test
    void aRuntimeOfJavaBaseAloneIsEnough() throws Exception {
        assertThat(Jvm.run("--limit-modules=java.base", Host.class.getName())).isEmpty();
    }

    private static List<RecordedEvent> events(Path file, String name) throws Exception {
        return RecordingFile.readAllEvents(file).stream()
                .filter(event -> event.getEventType().getName().equals(name))
                .toList();
    }

    /** Records in a JVM of its own. Once the recorder has started, solves make events, which other tests would feel. */
    static final class Recorded {
        private Recorded() {}

        public static void main(String[] args) throws Exception {
            try (PreparedProblem prepared = Solver.create().prepare(new Chain(20).newCase(1));
                    Recording recording = new Recording()) {
                recording.start();
                prepared.solve();
                prepared.run(SolveRequest.warm().withLabel("account 7"));
                assertThatThrownBy(() -> prepared.solveFrom(new double[1])).hasMessageContaining("length 1");
                recording.dump(Path.of(args[0]));
            }
        }
    }

    /** Solves with one thread and then starts the workers. It prints only what is wrong. */
    static final class Host {
        private static int hessians;

        private Host() {}

        public static void main(String[] args) {
            Set<Thread> before = Thread.getAllStackTraces().keySet();
            Options options = Options.defaults().with(Option.THREADS, 1).with(Option.BACKEND, "java");
            solved(Solver.create(options.with(Option.KKT, Option.Kkt.SPARSE)).solve(new Chain(9).newCase(1)));
            // Large enough for threads, were they allowed. It throws after one step, so it is never logged as slow.
            Solver dense = Solver.create(options.with(Option.KKT, Option.Kkt.DENSE));
            try (PreparedProblem prepared = dense.prepare(Tapped.with(new Chain(600).newCase(1), Host::stop))) {
                System.out.println("did not throw: " + prepared.solve());
            } catch (UnsupportedOperationException stopped) {
                Set<Thread> started = new HashSet<>(Thread.getAllStackTraces().keySet());
                started.removeAll(before);
                started.forEach(thread -> System.out.println("started " + thread));
            }
            Phaser both = new Phaser(2);
            WorkerPool.forEachPiece(2, 2, (worker, piece) -> {
                both.arriveAndAwaitAdvance();
                if (worker > 0 && !Thread.currentThread().isDaemon()) {
                    System.out.println("a worker would keep the JVM alive");
                }
            });
        }

        private static void stop(String method) {
            if (method.equals("hessian") && ++hessians == 2) {
                throw new UnsupportedOperationException();
            }
        }
    }
}
