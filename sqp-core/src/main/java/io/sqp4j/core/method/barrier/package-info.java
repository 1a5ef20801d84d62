/** SQP on the barrier problem: one equality-constrained step in each iteration, whatever the active set does. */
package io.sqp4j.core.method.barrier;
