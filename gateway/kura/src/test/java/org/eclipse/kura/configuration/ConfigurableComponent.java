package org.eclipse.kura.configuration;

/** A stand-in for Kura's type of this name, with only what Dormouse uses. */
public interface ConfigurableComponent {}
