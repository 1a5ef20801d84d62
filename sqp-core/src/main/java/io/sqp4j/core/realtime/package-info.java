/**
 * Real-time iteration for optimal control (Diehl, Bock and Schlöder 2005): one Gauss-Newton step for each measurement.
 * Its subproblem is solved stage by stage, in workspace that is made once.
 */
package io.sqp4j.core.realtime;
