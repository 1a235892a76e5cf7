package io.dormouse.radio.stock;

import java.util.function.Consumer;

/**
 * One write that brings a mesh nearer to what is wished.
 *
 * @param purpose completes the sentence "The module would not …"
 * @param write starts it, and is given who hears how it ends
 * @param refuse gives up the wish, for the reason given
 */
record MeshStep(
    MeshMember member,
    String purpose,
    Consumer<Consumer<MeshWriter.Outcome>> write,
    Consumer<String> refuse) {}
