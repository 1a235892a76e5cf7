/**
 * Small programs that run on the classes of one build, each in a JVM of its own. They may use only
 * what every release has: its classes, Jackson and picocli.
 */
package io.dormouse.acceptance.compat.probe;
