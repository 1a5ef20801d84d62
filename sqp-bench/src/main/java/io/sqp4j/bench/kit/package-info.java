/** The GPU kit: a folder that tests and times the cuda back end on a machine that has only a driver and cuBLAS. */
@NullMarked
package io.sqp4j.bench.kit;

import org.jspecify.annotations.NullMarked;
