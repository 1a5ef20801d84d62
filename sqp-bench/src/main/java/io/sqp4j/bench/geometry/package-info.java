/** Pose graphs and bundle adjustments, written with the exported API alone. */
package io.sqp4j.bench.geometry;
