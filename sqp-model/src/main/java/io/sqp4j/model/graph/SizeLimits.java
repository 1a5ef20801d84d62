package io.sqp4j.model.graph;

import io.sqp4j.InvalidProblemException;
import java.util.function.Supplier;

/**
 * The one judge of how large a file, a graph or a derivative matrix may be, so that it is refused before it exhausts
 * the heap. The limits follow the heap's maximum size alone.
 */
public final class SizeLimits {
    public static final int MIB = 1 << 20;

    private static final long HEAP = Runtime.getRuntime().maxMemory();

    /** Leaves an array room to grow by half. */
    private static final int LONGEST_ARRAY = 1 << 30;

    /** Lets a reader of files, which names the line, notice before the graph does that there are too many nodes. */
    private static final int SPARE_NODES = 256;

    /** The most bytes of a file, once unpacked. It is held whole while it is parsed, beside a graph that is larger. */
    public static final int FILE_BYTES = mostItems(8);

    /** The most operations. Each takes 25 bytes, and about twice that while the graph grows or is compiled. */
    public static final int NODES = Math.min(mostItems(80), LONGEST_ARRAY - 2 * SPARE_NODES);

    /** The most variables, constraints and defined variables together. Each has bounds, a start and a name too. */
    public static final int ENTRIES = NODES / 3;

    /** Each has an index in its plan, two in the pattern, their copies while that is made, and a value. */
    private static final int DERIVATIVE_ENTRIES = mostItems(28);

    /** A spline keeps each value with three derivatives, or in one dimension with its knot, its slope and a pivot. */
    private static final int SPLINE_BYTES = 32;

    private SizeLimits() {}

    private static int mostItems(int bytesEach) {
        return (int) Math.min(LONGEST_ARRAY, HEAP / bytesEach);
    }

    /** Returns the room that a full graph may grow to, or refuses. */
    static int nodeCapacity(int size) {
        if (size >= NODES + SPARE_NODES) {
            throw tooMany("more than " + size + " operations", NODES);
        }
        return Math.min(IntList.grown(size), NODES + SPARE_NODES);
    }

    /** Refuses a model with so many variables, constraints or parameters, unless it fits. */
    public static void checkEntries(long count, String kind) {
        if (count > ENTRIES) {
            throw tooMany(count + " " + kind, ENTRIES);
        }
    }

    /** Refuses so many entries of matrices and arguments of calls, unless they fit. Each becomes an edge of a tape. */
    public static void checkListed(long count) {
        if (count > DERIVATIVE_ENTRIES) {
            throw tooMany(count + " entries in matrices and arguments of functions", DERIVATIVE_ENTRIES);
        }
    }

    /** Makes what a spline keeps of a table with so many values, unless that does not fit. */
    public static <T> T splineOf(long values, Supplier<T> make) {
        if (values > HEAP / SPLINE_BYTES) {
            throw new InvalidProblemException(noRoomForSpline(values));
        }
        try {
            return make.get();
        } catch (OutOfMemoryError full) {
            throw new InvalidProblemException(noRoomForSpline(values), full);
        }
    }

    private static String noRoomForSpline(long values) {
        return "a spline's table of " + values + " values needs about " + (values * SPLINE_BYTES + MIB - 1) / MIB
                + " MiB, and the heap of " + HEAP / MIB + " MiB has no room for that; raise -Xmx, or thin the table";
    }

    /** Returns the refusal for a model within the limits that met a heap which is full of other things. */
    public static InvalidProblemException noRoom(String task, String size, OutOfMemoryError cause) {
        return new InvalidProblemException(
                "the heap of " + HEAP / MIB + " MiB has no room to " + task + " a model of " + size + "; raise -Xmx",
                cause);
    }

    public static String describe(int variables, int constraints, int nodes) {
        return variables + " variables, " + constraints + " constraints and " + nodes + " operations";
    }

    private static InvalidProblemException tooMany(String size, int limit) {
        return new InvalidProblemException("the model has " + size + ", but the heap of " + HEAP / MIB
                + " MiB has room for " + limit + "; raise -Xmx");
    }

    /** Refuses a derivative matrix with so many entries, unless it fits. */
    public static void checkDerivative(long entries, String matrix) {
        if (entries > DERIVATIVE_ENTRIES) {
            String remedy = matrix.equals("Hessian") ? "set hessian=lbfgs, " : "";
            throw new InvalidProblemException("the " + matrix + " needs at least " + entries
                    + " entries, but the heap has room for " + DERIVATIVE_ENTRIES + "; " + remedy
                    + "give long sums and recurrences variables of their own, or raise -Xmx");
        }
    }
}
