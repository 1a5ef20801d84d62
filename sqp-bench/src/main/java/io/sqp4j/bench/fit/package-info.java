/** Fits and models written as expressions, each beside what a user would otherwise write or run. */
package io.sqp4j.bench.fit;
