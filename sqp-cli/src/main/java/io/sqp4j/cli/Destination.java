package io.sqp4j.cli;

import io.sqp4j.Result;
import io.sqp4j.model.ampl.NlFile;
import io.sqp4j.model.ampl.SolClient;
import java.io.IOException;
import java.nio.file.Path;

/** Where the answers go, as .sol files. */
interface Destination {
    /** Returns where a model's .sol goes. It is asked before any time goes into the model. */
    Path placeFor(ModelFile model) throws IOException;

    void write(ModelFile model, NlFile file, Outcome.Solve solve, Path place) throws IOException;

    /** Writes an answer, with its conflict if one was sought. */
    static void write(NlFile file, Outcome.Solve solve, Path place, SolClient client) throws IOException {
        if (solve.explanation() == null) {
            file.writeSolution(place, solve.result(), client);
        } else {
            file.writeSolution(
                    place, solve.result(), client, solve.explanation().conflict());
        }
    }

    /** Returns whether the reader learns of every ending from the .sol, even of one that has no {@link Result}. */
    default boolean takesFailures() {
        return false;
    }
}
