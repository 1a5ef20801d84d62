package io.sqp4j.cli;

import io.sqp4j.Result;
import io.sqp4j.model.ampl.NlFile;
import io.sqp4j.model.ampl.SolClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The one .sol that a modelling tool waits for. */
record SolutionFile(Path path, SolClient client) implements Destination {
    /** The answer is renamed into place, which would replace a link or a device instead of writing to it. */
    @Override
    public Path placeFor(ModelFile model) throws IOException {
        if (!Files.exists(path)) {
            return path;
        }
        if (!Files.isRegularFile(path)) {
            throw new UsageException("cannot write " + path + ": it is not an ordinary file");
        }
        if (Files.isSameFile(path, model.path())) {
            throw new UsageException("cannot write " + path + ": it is the model itself");
        }
        return Files.isSymbolicLink(path) ? path.toRealPath() : path;
    }

    @Override
    public void write(ModelFile model, NlFile file, Outcome.Solve solve, Path place) throws IOException {
        Result result = solve.result();
        if (!takesFailures() && result.point().length == 0 && !result.status().isSolved()) {
            throw new IOException("the solve ended without a point. " + result.message());
        }
        Destination.write(file, solve, place, client);
    }

    /** A client that counts lines from the end would take the heading of a file without values for the answer. */
    @Override
    public boolean takesFailures() {
        return client != SolClient.AS_HEADER_ASKS;
    }
}
