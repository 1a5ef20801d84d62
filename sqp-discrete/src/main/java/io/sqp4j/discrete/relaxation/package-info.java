/** What bounds a node: a linear outer approximation, or the continuous problem itself. */
package io.sqp4j.discrete.relaxation;
