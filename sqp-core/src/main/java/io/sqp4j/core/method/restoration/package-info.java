/** The search for feasibility where the linearised constraints are inconsistent. */
package io.sqp4j.core.method.restoration;
