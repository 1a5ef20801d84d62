/**
 * A problem as columns, linear rows and atoms, in which every decision is an integer column; and the propagation of bounds
 * through these.
 */
package io.sqp4j.discrete.form;
