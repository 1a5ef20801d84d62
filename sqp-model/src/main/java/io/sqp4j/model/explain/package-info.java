/**
 * Why constraints cannot hold. Every claim rests on a solve of some of them: an elastic one, whose rows may be violated at a cost, or
 * one that seeks a feasible point. See Chinneck, "Feasibility and Infeasibility in Optimization" (2008).
 */
package io.sqp4j.model.explain;
