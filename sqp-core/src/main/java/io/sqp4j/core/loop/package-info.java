/** The iteration. Nothing else moves the point, sets multipliers, changes the scale or keeps the best point. */
package io.sqp4j.core.loop;
