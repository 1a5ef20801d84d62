/** How promptly solves end at a time limit or an interrupt. */
package io.sqp4j.bench.deadline;
