/** The nonlinear functions that a formulation is made of, each with its ranges and its cuts. */
package io.sqp4j.discrete.atom;
