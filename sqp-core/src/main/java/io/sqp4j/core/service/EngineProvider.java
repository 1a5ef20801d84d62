package io.sqp4j.core.service;

import io.sqp4j.spi.support.Engine;

/**
 * Makes the engine on the module path. There the service loader reflects on its provider's methods, and those of the engine name types
 * that an older sqp-api lacks, which would fail before the releases had been compared.
 */
public final class EngineProvider {
    private EngineProvider() {}

    public static Engine provider() {
        return new SqpEngine();
    }
}
