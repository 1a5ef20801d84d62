/** The stored form of a captured request, and files that are written whole or not at all. Not exported. */
package io.sqp4j.model.store;
