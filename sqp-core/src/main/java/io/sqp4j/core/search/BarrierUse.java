package io.sqp4j.core.search;

/** When the options let a solve take the barrier step. */
public enum BarrierUse {
    NEVER,
    /** When the active-set step has failed, or become too costly. */
    IN_RESERVE,
    FIRST
}
