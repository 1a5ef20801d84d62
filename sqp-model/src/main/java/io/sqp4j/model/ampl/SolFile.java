package io.sqp4j.model.ampl;

import io.sqp4j.Problem;
import java.io.IOException;
import java.nio.file.Path;
import java.util.OptionalInt;

/**
 * Any solver's answer to a .nl model, read from a .sol file. It is immutable. Values are in the order of the .nl file, which is
 * that of {@link NlFile#compile()}, and are as the solver wrote them, so they may be NaN.
 *
 * <pre>{@code
 * Problem problem = NlFile.read(Path.of("hs071.nl")).compile().newProblem();
 * SolFile answer = SolFile.read(Path.of("hs071.sol"), problem);
 * Certificate certificate = Certificate.of(problem, answer.point(), answer.multipliers());
 * }</pre>
 */
public final class SolFile {
    private final String message;
    private final double[] multipliers;
    private final double[] point;
    private final int objective;
    private final int code;

    /** The objective counts from 0, and a negative code is none, as in the file. */
    SolFile(String message, double[] multipliers, double[] point, int objective, int code) {
        this.message = message;
        this.multipliers = multipliers;
        this.point = point;
        this.objective = objective;
        this.code = code;
    }

    /**
     * Reads a text or binary .sol file, which may be packed with gzip. Suffixes are skipped.
     *
     * @param problem the model that the file answers, of which only the size matters
     * @throws NlFormatException if the file is damaged, or answers a model of another size
     * @throws IOException if it cannot be read
     */
    public static SolFile read(Path file, Problem problem) throws IOException {
        return new SolReader(problem.variableCount(), problem.constraintCount()).read(file);
    }

    /** Returns the solver's message, on one line. */
    public String message() {
        return message;
    }

    /** Returns a copy of x, which is empty if the solver gave none. */
    public double[] point() {
        return point.clone();
    }

    /**
     * Returns a copy of the constraints' Lagrange multipliers, which is empty if the solver gave none. AMPL's signs are those of
     * {@link io.sqp4j.Result#multipliers()}, for either sense.
     */
    public double[] multipliers() {
        return multipliers.clone();
    }

    /** Returns which objective the solver used, counted as {@link io.sqp4j.Option#OBJECTIVE_NUMBER} is: 1 unless the file says. */
    public int objectiveNumber() {
        return objective + 1;
    }

    /** Returns AMPL's result code, which is below 100 if the solver claims a solution. */
    public OptionalInt resultCode() {
        return code < 0 ? OptionalInt.empty() : OptionalInt.of(code);
    }
}
