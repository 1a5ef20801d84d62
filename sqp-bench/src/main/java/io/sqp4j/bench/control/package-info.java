/** Closed control loops with disturbances: real-time iteration beside solving every tick to convergence. */
package io.sqp4j.bench.control;
