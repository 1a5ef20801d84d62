package io.sqp4j;

import io.sqp4j.spi.support.StoredReader;
import io.sqp4j.spi.support.StoredWarmStart;
import io.sqp4j.spi.support.StoredWriter;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A point with its multipliers and working set, for any solve of a problem with as many variables and constraints to
 * start from. It is in the problem's own units, with the signs of a {@link Result}. Immutable: arrays are copied.
 *
 * <pre>{@code
 * WarmStart next = result.warmStart().shifted(variablesPerStage, constraintsPerStage);
 * Result plan = prepared.resolveFrom(next);
 * }</pre>
 */
public final class WarmStart {
    /** Where a variable or a constraint stands in the working set. */
    public enum Activity {
        /** The solver is to judge by the multiplier. */
        UNKNOWN,
        /** Not in the working set. */
        INACTIVE,
        /** Held at its lower bound. An equality may be held at either. */
        AT_LOWER,
        /** Held at its upper bound. */
        AT_UPPER
    }

    private final double[] point;
    private final double[] multipliers;
    private final double[] boundMultipliers;
    private final List<Activity> variables;
    private final List<Activity> constraints;

    private WarmStart(
            double[] point,
            double[] multipliers,
            double[] boundMultipliers,
            List<Activity> variables,
            List<Activity> constraints) {
        requireLength("bound multipliers", boundMultipliers.length, point.length, "variables");
        requireLength("activities of variables", variables.size(), point.length, "variables");
        requireLength("activities of constraints", constraints.size(), multipliers.length, "constraints");
        this.point = point;
        this.multipliers = multipliers;
        this.boundMultipliers = boundMultipliers;
        this.variables = variables;
        this.constraints = constraints;
    }

    /**
     * Returns a warm start whose working set the solver judges by the multipliers. A solve refuses values that are not
     * finite.
     *
     * @throws InvalidProblemException unless there is a bound multiplier for each variable
     */
    public static WarmStart of(double[] point, double[] multipliers, double[] boundMultipliers) {
        return new WarmStart(
                point.clone(),
                multipliers.clone(),
                boundMultipliers.clone(),
                Collections.nCopies(point.length, Activity.UNKNOWN),
                Collections.nCopies(multipliers.length, Activity.UNKNOWN));
    }

    /**
     * Returns the warm start that {@link #toBytes()} stored, in this release or an earlier one.
     *
     * @throws IOException if the bytes are damaged, are no warm start, or are in the format of a newer release
     */
    public static WarmStart fromBytes(byte[] bytes) throws IOException {
        StoredReader in = new StoredReader(bytes, StoredWriter.Kind.WARM_START, StoredWarmStart.VERSION);
        WarmStart start = StoredWarmStart.read(in);
        in.finish();
        return start;
    }

    /** Returns this to the last bit, in a form for a file or a database that every later release reads. */
    public byte[] toBytes() {
        StoredWriter out = new StoredWriter(StoredWriter.Kind.WARM_START, StoredWarmStart.VERSION);
        StoredWarmStart.write(this, out);
        return out.finish();
    }

    /**
     * Returns this with another point.
     *
     * @throws InvalidProblemException if it has another length
     */
    public WarmStart withPoint(double[] newPoint) {
        requireLength("entries of the point", newPoint.length, point.length, "variables");
        return new WarmStart(newPoint.clone(), multipliers, boundMultipliers, variables, constraints);
    }

    /**
     * Returns this with another working set.
     *
     * @throws InvalidProblemException unless there is an activity for each variable and each constraint
     */
    public WarmStart withWorkingSet(List<Activity> ofVariables, List<Activity> ofConstraints) {
        return new WarmStart(
                point, multipliers, boundMultipliers, List.copyOf(ofVariables), List.copyOf(ofConstraints));
    }

    /**
     * Returns this a stage later, for a problem whose variables and constraints are both numbered stage by stage. Each
     * entry takes the values of the one a stage further on, and those of the last stage stay as they are.
     *
     * @throws InvalidProblemException if a stage's size is negative or above the whole
     */
    public WarmStart shifted(int variablesPerStage, int constraintsPerStage) {
        return rearranged(
                stageLater("variables", variablesPerStage, point.length),
                stageLater("constraints", constraintsPerStage, multipliers.length));
    }

    /**
     * Returns the warm start whose variable j is this one's {@code variableSources[j]}, and likewise for constraints. It
     * may have another shape, as for a longer horizon.
     *
     * @throws InvalidProblemException if a source is out of range
     */
    public WarmStart rearranged(int[] variableSources, int[] constraintSources) {
        requireIndices("variables", variableSources, point.length);
        requireIndices("constraints", constraintSources, multipliers.length);
        return new WarmStart(
                gather(point, variableSources),
                gather(multipliers, constraintSources),
                gather(boundMultipliers, variableSources),
                Arrays.stream(variableSources).mapToObj(variables::get).toList(),
                Arrays.stream(constraintSources).mapToObj(constraints::get).toList());
    }

    /** Returns the number of variables. */
    public int variableCount() {
        return point.length;
    }

    /** Returns the number of constraints. */
    public int constraintCount() {
        return multipliers.length;
    }

    /** Returns x. */
    public double[] point() {
        return point.clone();
    }

    /** Returns the multipliers of the constraints. */
    public double[] multipliers() {
        return multipliers.clone();
    }

    /** Returns the multipliers of the variables' bounds. */
    public double[] boundMultipliers() {
        return boundMultipliers.clone();
    }

    /** Returns the working set's part on the variables' bounds. */
    public List<Activity> variableActivities() {
        return variables;
    }

    /** Returns the working set's part on the constraints. */
    public List<Activity> constraintActivities() {
        return constraints;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof WarmStart that
                && Arrays.equals(point, that.point)
                && Arrays.equals(multipliers, that.multipliers)
                && Arrays.equals(boundMultipliers, that.boundMultipliers)
                && variables.equals(that.variables)
                && constraints.equals(that.constraints);
    }

    @Override
    public int hashCode() {
        return Objects.hash(Arrays.hashCode(point), Arrays.hashCode(multipliers));
    }

    @Override
    public String toString() {
        return "a warm start of " + point.length + " variables and " + multipliers.length + " constraints";
    }

    private static int[] stageLater(String kind, int perStage, int count) {
        if (perStage < 0 || perStage > count) {
            throw new InvalidProblemException(
                    "a stage cannot have " + perStage + " " + kind + ", since the warm start has " + count);
        }
        int[] sources = new int[count];
        Arrays.setAll(sources, k -> k < count - perStage ? k + perStage : k);
        return sources;
    }

    private static double[] gather(double[] values, int[] sources) {
        double[] gathered = new double[sources.length];
        Arrays.setAll(gathered, k -> values[sources[k]]);
        return gathered;
    }

    private static void requireIndices(String kind, int[] sources, int count) {
        for (int source : sources) {
            if (source < 0 || source >= count) {
                throw new InvalidProblemException(
                        "source " + source + " is out of range, since the warm start has " + count + " " + kind);
            }
        }
    }

    private static void requireLength(String what, int length, int needed, String kind) {
        if (length != needed) {
            throw new InvalidProblemException(
                    "a warm start of " + needed + " " + kind + " was given " + length + " " + what);
        }
    }
}
