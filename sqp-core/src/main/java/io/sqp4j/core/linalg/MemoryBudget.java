package io.sqp4j.core.linalg;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Status;
import io.sqp4j.core.run.SolveAborted;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * The one judge of what fits in the heap. It goes by the heap's maximum size alone, so that neither garbage nor other
 * solves change a verdict. What passes may still be missing when it is taken, so whoever takes large storage catches
 * {@link OutOfMemoryError} and throws {@link #tooLarge}.
 */
public final class MemoryBudget {
    /** Virtual machines keep a few words of an array for its header. */
    private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;

    private static final long MEGABYTE = 1 << 20;

    /** The collector needs some of the heap to work in. */
    private static final double USABLE_FRACTION = 0.85;

    /** Read once, because a collector that resizes its generations may report a little more or less later on. */
    private static final long HEAP = Runtime.getRuntime().maxMemory();

    private MemoryBudget() {}

    /** Returns whether the heap could hold so much if it held nothing else. */
    public static boolean fits(double bytes) {
        return bytes <= USABLE_FRACTION * HEAP;
    }

    /** Returns whether storage that only saves time is worth taking. It must leave half of the heap to the rest. */
    public static boolean canSpare(long bytes) {
        return bytes < HEAP / 2;
    }

    public static boolean fitsOneArray(long entries) {
        return entries <= LONGEST_ARRAY;
    }

    /** Ends the solve unless so much {@link #fits}. {@code what} begins the message. */
    public static void require(String what, long bytes) {
        if (!fits((double) bytes)) {
            throw tooLarge(what, bytes);
        }
    }

    /** Returns the end of a solve whose storage the heap has refused, or would. */
    public static SolveAborted tooLarge(String what, long bytes) {
        return lacking(what + " needs about " + megabytes(bytes) + " MB");
    }

    /** The same, for storage whose size is not known. */
    public static SolveAborted tooLarge(String what) {
        return lacking(what + " needs more memory");
    }

    /** Makes storage of unknown size, and ends the solve if the heap refuses it. */
    public static <T> T take(String what, Supplier<T> maker) {
        try {
            return maker.get();
        } catch (OutOfMemoryError full) {
            throw tooLarge(what);
        }
    }

    private static SolveAborted lacking(String need) {
        return new SolveAborted(
                Status.TOO_LARGE,
                need + ", which a heap of " + megabytes(HEAP) + " MB cannot spare. Raise it with -Xmx.");
    }

    /** Returns the refusal of a problem for which the heap ran out before any solve began. */
    public static InvalidProblemException noRoomToPrepare(OutOfMemoryError cause) {
        return new InvalidProblemException(
                "the workspace for this problem is more than a heap of " + megabytes(HEAP)
                        + " MB can spare; raise -Xmx",
                cause);
    }

    /** Returns an array of the sparse factors if it is long enough, or else a longer copy. */
    public static double[] atLeast(double[] array, long length) {
        return length <= array.length ? array : Arrays.copyOf(array, grownLength(array.length, length, Double.BYTES));
    }

    /** Returns an array of the sparse factors if it is long enough, or else a longer copy. */
    public static int[] atLeast(int[] array, long length) {
        return length <= array.length ? array : Arrays.copyOf(array, grownLength(array.length, length, Integer.BYTES));
    }

    /** Grows by half at least, so that the copying stays linear in the final length. */
    private static int grownLength(int present, long needed, int bytesEach) {
        if (!fitsOneArray(needed)) {
            throw new SolveAborted(
                    Status.TOO_LARGE,
                    "The sparse factors need " + megabytes(needed * bytesEach) + " MB in one array of " + needed
                            + " entries, and a Java array holds at most " + LONGEST_ARRAY + ".");
        }
        require("An array of the sparse factors", (present + needed) * bytesEach);
        return (int) Math.max(needed, Math.min(LONGEST_ARRAY, present + present / 2L));
    }

    private static long megabytes(long bytes) {
        return (bytes + MEGABYTE - 1) / MEGABYTE;
    }
}
