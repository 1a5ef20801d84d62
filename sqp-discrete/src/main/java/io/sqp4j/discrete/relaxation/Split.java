package io.sqp4j.discrete.relaxation;

/** Two parts of a column's range: up to one value, and from another. */
public record Split(int column, double below, double above) {}
