/** Results, in the user's terms. */
package io.sqp4j.core.service.result;
