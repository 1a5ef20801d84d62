/** Branch and bound, in rounds that make it deterministic on any number of threads. */
package io.sqp4j.discrete.tree;
