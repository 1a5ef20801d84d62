/** The attempts of a solve: where each starts, and which follows one that has failed. */
package io.sqp4j.core.search;
