package io.sqp4j.spi.support;

import io.sqp4j.WarmStart;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The stored form of a warm start, alone or within a request: x, y and z, and a byte for each place in the working set. */
public final class StoredWarmStart {
    public static final int VERSION = 1;

    /** By their codes, which are fixed for good. */
    private static final List<WarmStart.Activity> ACTIVITIES = List.of(
            WarmStart.Activity.UNKNOWN,
            WarmStart.Activity.INACTIVE,
            WarmStart.Activity.AT_LOWER,
            WarmStart.Activity.AT_UPPER);

    private StoredWarmStart() {}

    public static void write(WarmStart start, StoredWriter out) {
        out.writeDoubles(start.point());
        out.writeDoubles(start.multipliers());
        out.writeDoubles(start.boundMultipliers());
        start.variableActivities().forEach(activity -> out.writeByte(ACTIVITIES.indexOf(activity)));
        start.constraintActivities().forEach(activity -> out.writeByte(ACTIVITIES.indexOf(activity)));
    }

    public static WarmStart read(StoredReader in) throws IOException {
        double[] point = in.readDoubles();
        double[] multipliers = in.readDoubles();
        return WarmStart.of(point, multipliers, in.readDoubles(point.length))
                .withWorkingSet(activities(in, point.length), activities(in, multipliers.length));
    }

    private static List<WarmStart.Activity> activities(StoredReader in, int count) throws IOException {
        List<WarmStart.Activity> activities = new ArrayList<>();
        for (int k = 0; k < count; k++) {
            activities.add(ACTIVITIES.get(in.readCode(ACTIVITIES.size(), "a place in the working set")));
        }
        return activities;
    }
}
