package io.dormouse.acceptance.compat.probe;

/**
 * The text of a settings or scenario file, for both builds to read.
 *
 * @param title what a failure calls it
 * @param folder where its relative paths start
 * @param pointer the JSON pointer of the settings whose values matter; empty for all of them
 */
public record Sample(Format format, String title, String text, String folder, String pointer) {}
