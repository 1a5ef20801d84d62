package io.sqp4j.model;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.model.graph.External;
import io.sqp4j.model.graph.ReleaseCheck;
import io.sqp4j.model.graph.SizeLimits;
import io.sqp4j.model.store.StoredRequest;
import io.sqp4j.model.store.WholeFile;
import io.sqp4j.model.tape.StoredTape;
import io.sqp4j.spi.support.StoredReader;
import io.sqp4j.spi.support.StoredWriter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/**
 * One request, whole: a model with its present parameters, bounds and start, the options, and the warm start if there is one. A replay
 * gives the same bits on the same machine and release, unless a time limit ends it. Every later release reads what this one writes.
 * Immutable.
 *
 * <pre>{@code
 * Result result = prepared.run(request);
 * if (!result.status().isSolved()) {
 *     Capture.of(solver, problem, request).write(Path.of("account-17.sqp"));
 * }
 * Result again = Capture.read(Path.of("account-17.sqp")).replay();     // or: sqp solve account-17.sqp
 * }</pre>
 */
public final class Capture {
    private static final int VERSION = 1;

    /** Never changed or evaluated. A copy claims it for one thread, so copies take turns. */
    private final ModelProblem problem;

    private final Options options;
    private final SolveRequest request;

    private Capture(ModelProblem problem, Options options, SolveRequest request) {
        this.problem = problem;
        this.options = options;
        this.request = request;
    }

    /**
     * Captures what {@code solver.run(problem, request)} would solve. Later changes to the problem do not reach it. The request's
     * listener is left out.
     *
     * @throws InvalidProblemException if the model calls a {@link UserFunction} or has a custom loss, or the request is {@link SolveRequest#warm()}, which
     *     rests on the state of a prepared problem
     */
    public static Capture of(Solver solver, ModelProblem problem, SolveRequest request) {
        if (problem.model.mayReadData) {
            String name = StoredTape.externalsOf(problem.model.tape()).stream()
                    .filter(External::mayReadData)
                    .findFirst()
                    .orElseThrow()
                    .name();
            throw new InvalidProblemException("a capture cannot hold Java code, and the model calls " + name
                    + "; write it as a Formula, or tabulate it as a Spline");
        }
        if (problem.model.hasCustomLoss) {
            throw new InvalidProblemException(
                    "a capture cannot hold Java code, and the model has a custom loss; use one of those that Loss names");
        }
        if (request.isWarm() && request.warmStart().isEmpty()) {
            throw new InvalidProblemException(
                    "a request that goes on from the last solve cannot be replayed; solve and capture SolveRequest.warm(last.warmStart()) instead");
        }
        return new Capture(problem.copy(), solver.options(), request.withListener(null));
    }

    /**
     * Reads a file that {@link #write} wrote.
     *
     * @throws IOException if it cannot be read, is damaged, does not fit the heap, or is in the format of a newer release
     */
    public static Capture read(Path file) throws IOException {
        if (Files.size(file) > SizeLimits.FILE_BYTES) {
            throw new FileSystemException(
                    file.toString(),
                    null,
                    "the file has " + Files.size(file) / SizeLimits.MIB + " MiB, and the heap allows "
                            + SizeLimits.FILE_BYTES / SizeLimits.MIB + "; raise -Xmx");
        }
        byte[] bytes = Files.readAllBytes(file);
        try {
            return fromBytes(bytes);
        } catch (IOException refusal) {
            FileSystemException named = new FileSystemException(file.toString(), null, refusal.getMessage());
            named.initCause(refusal);
            throw named;
        }
    }

    /** Reads what {@link #toBytes()} returned, and refuses what {@link #read} does. */
    public static Capture fromBytes(byte[] bytes) throws IOException {
        ReleaseCheck.require();
        StoredReader in = new StoredReader(bytes, StoredWriter.Kind.REQUEST, VERSION);
        StoredRequest stored = StoredRequest.read(in);
        try {
            ModelProblem problem = StoredProblem.read(in);
            in.finish();
            return new Capture(problem, stored.options(), stored.request());
        } catch (IllegalArgumentException | OutOfMemoryError refusal) {
            throw new IOException("the model cannot be made: " + refusal.getMessage(), refusal);
        }
    }

    /** Returns whether a path is an ordinary file that begins as SQP4J's stored formats do, whatever its name. */
    public static boolean recognizes(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            return false;
        }
        try (InputStream in = Files.newInputStream(file)) {
            return StoredReader.hasSignature(in.readNBytes(Long.BYTES));
        }
    }

    /** Writes a file, whole or not at all. By custom its name ends in .sqp. */
    public void write(Path file) throws IOException {
        byte[] bytes = toBytes();
        WholeFile.writeDurably(file, out -> out.write(bytes));
    }

    /** Returns the bytes that {@link #write} writes. */
    public byte[] toBytes() {
        StoredWriter out = new StoredWriter(StoredWriter.Kind.REQUEST, VERSION);
        new StoredRequest(options, request).write(out);
        StoredProblem.write(problem, out);
        return out.finish();
    }

    /** Solves the request again, which needs sqp-core. The {@linkplain Options#configured() configuration} here has no part in it. */
    public Result replay() {
        Options all = options;
        for (Map.Entry<String, String> option : options.asMap().entrySet()) {
            all = all.with(option.getKey(), option.getValue());
        }
        return Solver.create(all).run(newProblem(), request);
    }

    /** Returns a problem with the captured parameters, bounds and start, to be read, changed or explained. */
    public ModelProblem newProblem() {
        synchronized (problem) {
            return problem.copy();
        }
    }

    /** Returns the solver's options, without the request's limits. */
    public Options options() {
        return options;
    }

    /** Returns the request's start, effort, limits, cutoff and label. */
    public SolveRequest request() {
        return request;
    }
}
