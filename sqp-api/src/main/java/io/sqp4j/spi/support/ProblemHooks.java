package io.sqp4j.spi.support;

/** A name that sqp-model 0.1.0 must find before it can be refused; see {@link HookRegistry}. */
public interface ProblemHooks {}
