/** Continuous subproblems in the user's own functions, solved through the exported request. */
package io.sqp4j.discrete.nlp;
