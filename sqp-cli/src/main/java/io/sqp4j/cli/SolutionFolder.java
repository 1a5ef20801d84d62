package io.sqp4j.cli;

import io.sqp4j.model.ampl.NlFile;
import io.sqp4j.model.ampl.SolClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** The folder that receives NAME.sol for each model. One model's answer never replaces another's. */
final class SolutionFolder implements Destination {
    private final Path folder;

    /** By the real path of each .sol written, so that names that differ in case collide where the disk says so. */
    private final Map<Path, Path> modelOfSolFile = new HashMap<>();

    private SolutionFolder(Path folder) {
        this.folder = folder;
    }

    /** Makes the folder, so that a bad one is refused before any time goes into solving. */
    static SolutionFolder create(Path folder) {
        try {
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(folder);
            }
        } catch (IOException failure) {
            throw new UsageException("cannot make the folder " + folder + ": " + Text.reason(failure), failure);
        }
        if (!Files.isWritable(folder)) {
            throw new UsageException("cannot write in the folder " + folder + ": permission denied");
        }
        return new SolutionFolder(folder);
    }

    /** The same file may come twice, but not two files of one name. */
    @Override
    public Path placeFor(ModelFile model) throws IOException {
        Path solFile = folder.resolve(model.name() + ".sol");
        Path owner = Files.exists(solFile) ? modelOfSolFile.get(solFile.toRealPath()) : null;
        if (owner != null && !Files.isSameFile(owner, model.path())) {
            throw new UsageException(model.spelled() + ": its answer would replace that of " + owner + " in " + solFile
                    + "; rename one model, or give each its own --sol-dir");
        }
        return solFile;
    }

    @Override
    public void write(ModelFile model, NlFile file, Outcome.Solve solve, Path place) throws IOException {
        Destination.write(file, solve, place, SolClient.GENERAL);
        modelOfSolFile.put(place.toRealPath(), model.path());
    }
}
