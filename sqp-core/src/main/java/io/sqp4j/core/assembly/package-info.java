/** Chooses the parts for a problem, and wires them together. */
package io.sqp4j.core.assembly;
