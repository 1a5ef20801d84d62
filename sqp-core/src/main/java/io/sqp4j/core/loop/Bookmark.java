package io.sqp4j.core.loop;

import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;

/** A solution to come back to if going on finds none better, with all that warm solves and sensitivity need of it. */
@SuppressWarnings("ArrayRecordComponent") // Bookmarks are never compared.
public record Bookmark(Scaling scale, Point point, double[] multipliers, byte[] workingSet) {}
