package io.sqp4j.core.linalg.dense;

import io.sqp4j.spi.Backend;

/** A back end that works in a memory of its own, so that only work which repays the copying should be given to it. */
public interface DeviceBackend extends Backend {}
