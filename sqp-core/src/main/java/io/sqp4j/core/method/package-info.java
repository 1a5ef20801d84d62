/** What a method is to the loop, and what the methods share. Each has a package below this one, and sees no other. */
package io.sqp4j.core.method;
