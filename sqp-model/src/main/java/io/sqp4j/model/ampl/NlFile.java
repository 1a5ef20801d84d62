package io.sqp4j.model.ampl;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.model.Bound;
import io.sqp4j.model.CompiledModel;
import io.sqp4j.model.Conflict;
import io.sqp4j.model.Model;
import io.sqp4j.model.graph.Bridge;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.ReleaseCheck;
import java.io.IOException;
import java.nio.file.Path;

/**
 * A model read from an AMPL .nl file. It is immutable, and may be shared between threads.
 *
 * <pre>{@code
 * NlFile file = NlFile.read(Path.of("hs071.nl"));
 * Result result = Solver.create().solve(file.compile().newProblem());
 * file.writeSolution(Path.of("hs071.sol"), result);
 * }</pre>
 */
public final class NlFile {
    private static final Bridge BRIDGE = Bridge.to(Model.class);

    private static final String SIGN_IGNORED =
            "The sign of the objective's scaling_factor is ignored, though Ipopt would reverse the objective for it.";

    private final Header header;
    private final Definition definition;

    /** What a .sol file adds to the result's message, after a space. */
    private final String remark;

    private NlFile(Header header, Definition definition, String remark) {
        this.remark = remark;
        this.header = header;
        this.definition = definition;
    }

    /** Reads a file as {@link #read(Path, Options)} does, with the default options. */
    public static NlFile read(Path file) throws IOException {
        return read(file, Options.defaults());
    }

    /**
     * Reads a text or binary .nl file, which may be packed with gzip, and the names in the .col and .row files beside it.
     * The options that matter are {@link Option#RELAX_INTEGERS} and {@link Option#OBJECTIVE_NUMBER}.
     *
     * @throws NlFormatException if the file is damaged, is too large, or uses a feature that is not supported
     * @throws IOException if it cannot be read
     */
    public static NlFile read(Path file, Options options) throws IOException {
        ReleaseCheck.require();
        boolean relaxIntegers = options.get(Option.RELAX_INTEGERS);
        TextTokens text = new TextTokens(file, FileBytes.load(file));
        Header header = new Header(text, options);
        SegmentReader segments = new SegmentReader(header, header.body(text), relaxIntegers);
        Definition definition = segments.read();
        NameFiles.read(file, definition, header.objectives);
        if (segments.suffixes.reversesObjective) {
            System.getLogger("io.sqp4j").log(System.Logger.Level.WARNING, file + ": " + SIGN_IGNORED);
            return new NlFile(header, definition, " " + SIGN_IGNORED);
        }
        // The .sol file's last line cannot say this, so a reader would judge the answer by the first objective.
        boolean dropsObjective = header.objective < 0 && header.objectives > 0;
        return new NlFile(header, definition, dropsObjective ? " No objective was used (objective-number=0)." : "");
    }

    /**
     * Writes a model as a text .nl file, packed with gzip if its name ends in .gz, and its names as .col and .row files
     * beside it. Variables and constraints keep their order; parameters become their values, and decisions add variables and constraints after them. Each file is written whole
     * or not at all.
     *
     * @throws io.sqp4j.InvalidProblemException if the model uses a spline or a function in Java code, or switches off a variable that has an infinite bound
     */
    public static void write(Model model, Path file) throws IOException {
        Definition definition = BRIDGE.definitionOf(model);
        NlDecisions decisions = new NlDecisions(definition);
        TextFiles.write(file, new NlWriter(definition, decisions));
        NameFiles.write(file, definition, decisions);
    }

    /** Compiles the model, with its variables and constraints in the file's order. */
    public CompiledModel compile() {
        return ((Model) BRIDGE.modelOf(definition)).compile();
    }

    /**
     * Writes a result of this model as a .sol file, whole or not at all, with its result code and bound multipliers.
     *
     * @throws IllegalArgumentException if the result's sizes are not this model's
     */
    public void writeSolution(Path file, Result result) throws IOException {
        writeSolution(file, result, SolClient.GENERAL);
    }

    /** Writes a result as {@link #writeSolution(Path, Result)} does, for a given client. */
    public void writeSolution(Path file, Result result, SolClient client) throws IOException {
        TextFiles.write(file, new SolWriter(header, definition.maximize, client, result, remark, null));
    }

    /**
     * Writes a result for a given client, with a conflict of this model in the suffix {@code iis}.
     *
     * @throws IllegalArgumentException if the result or the conflict does not fit this model's sizes
     */
    public void writeSolution(Path file, Result result, SolClient client, Conflict conflict) throws IOException {
        for (Bound member : conflict.members()) {
            if (member.index() >= (member.isConstraint() ? header.constraints : header.variables)) {
                throw new IllegalArgumentException(
                        "the conflict is of another model: this one has no " + member.name());
            }
        }
        TextFiles.write(file, new SolWriter(header, definition.maximize, client, result, remark, conflict));
    }

    /**
     * Writes a .sol file with a result code and a message but no values, for a model that never reached a result.
     *
     * @throws IllegalArgumentException if the status is a solved one
     */
    public void writeFailure(Path file, Status status, String message) throws IOException {
        TextFiles.write(file, SolWriter.ofFailure(header, status, message));
    }

    /**
     * Writes a .sol file with the result code 504 and a reason, for a model that {@link #read} or the solver refused.
     *
     * @throws IOException if the model's first two lines, which give its size, cannot be read, or the file written
     */
    public static void writeRefusal(Path model, Path file, String reason) throws IOException {
        Outline outline = new Outline(new TextTokens(model, FileBytes.loadHead(model)));
        TextFiles.write(file, SolWriter.ofRefusal(outline, reason));
    }
}
