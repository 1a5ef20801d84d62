/** Makes a formulation of a problem's expressions and decisions, and finds out whether it is convex. */
package io.sqp4j.discrete.lift;
