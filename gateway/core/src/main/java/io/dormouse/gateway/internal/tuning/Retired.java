package io.dormouse.gateway.internal.tuning;

import java.util.List;

/**
 * A policy, or some of its rules, whose settings must be undone.
 *
 * @param rulesLeft the rules whose settings stay
 */
public record Retired(String name, List<String> rulesLeft) {}
