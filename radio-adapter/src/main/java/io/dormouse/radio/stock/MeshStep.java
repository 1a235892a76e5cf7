package io.dormouse.radio.stock;

import java.util.function.Consumer;

/**
 * One write that brings a mesh nearer to what is desired.
 *
 * @param purpose completes the sentence "The module would not …"
 * @param write starts it, and is given who hears how it ends
 * @param refuse gives up the command, for the reason given
 */
record MeshStep(
    MeshMember member,
    String purpose,
    Consumer<Consumer<MeshWriter.Outcome>> write,
    Consumer<String> refuse) {}
