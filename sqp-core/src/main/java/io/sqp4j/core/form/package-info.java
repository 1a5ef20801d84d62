/** The problem that the loop solves in place of the user's, and the way between the two. */
package io.sqp4j.core.form;
