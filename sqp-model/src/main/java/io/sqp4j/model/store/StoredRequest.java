package io.sqp4j.model.store;

import io.sqp4j.InvalidOptionException;
import io.sqp4j.Options;
import io.sqp4j.SolveRequest;
import io.sqp4j.spi.support.Release;
import io.sqp4j.spi.support.StoredReader;
import io.sqp4j.spi.support.StoredWarmStart;
import io.sqp4j.spi.support.StoredWriter;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** The stored form of options, as keys and values in text, and of a request without its listener and its limits. */
public final class StoredRequest {
    /** By their codes, which are fixed for good. */
    private static final List<SolveRequest.Effort> EFFORTS =
            List.of(SolveRequest.Effort.NONE, SolveRequest.Effort.LITTLE, SolveRequest.Effort.FULL);

    private static final int OWN_START = 0;
    private static final int POINT = 1;
    private static final int WARM_START = 2;

    private StoredRequest() {}

    /** Writes every option, set or not, so that the reader's configuration has no part in a replay. */
    public static void writeOptions(Options options, StoredWriter out) {
        Map<String, String> spelled = options.asMap();
        out.writeInt(spelled.size());
        spelled.forEach((key, value) -> {
            out.writeText(key);
            out.writeText(value);
        });
    }

    public static Options readOptions(StoredReader in) throws IOException {
        Options options = Options.defaults();
        for (int left = in.readCount(2 * Integer.BYTES); left > 0; left--) {
            String key = in.readText();
            String value = in.readText();
            try {
                options = options.with(key, value);
            } catch (InvalidOptionException unknown) {
                throw new IOException(
                        "a newer release wrote this, with an option that SQP4J " + Release.VERSION + " does not take: "
                                + unknown.getMessage(),
                        unknown);
            }
        }
        return options;
    }

    public static void write(SolveRequest request, StoredWriter out) {
        out.writeByte(request.isWarm() ? WARM_START : request.point().isPresent() ? POINT : OWN_START);
        request.point().ifPresent(out::writeDoubles);
        request.warmStart().ifPresent(start -> StoredWarmStart.write(start, out));
        out.writeByte(EFFORTS.indexOf(request.effort()));
        out.writeDouble(request.cutoff().orElse(Double.NaN));
        out.writeText(request.label());
    }

    public static SolveRequest read(StoredReader in) throws IOException {
        SolveRequest start = switch (in.readCode(WARM_START + 1, "the kind of start")) {
            case OWN_START -> SolveRequest.cold();
            case POINT -> SolveRequest.cold(in.readDoubles());
            default -> SolveRequest.warm(StoredWarmStart.read(in));
        };
        SolveRequest request = start.withEffort(EFFORTS.get(in.readCode(EFFORTS.size(), "the effort")));
        double cutoff = in.readDouble();
        return (Double.isNaN(cutoff) ? request : request.withCutoff(cutoff)).withLabel(in.readText());
    }
}
