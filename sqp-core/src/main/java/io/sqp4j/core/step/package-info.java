/** The local model that the methods share: its quadratic programs, their solver, the step and the trust radius. */
package io.sqp4j.core.step;
