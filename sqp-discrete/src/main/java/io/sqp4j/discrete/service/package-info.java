/** What users hold: the prepared problem, its results and the certificate; and the choice of trees for one solve. */
package io.sqp4j.discrete.service;
