package io.dormouse.config.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.config.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A text file, a part at a time: without its byte-order mark, and with lines that end in {@code
 * \n}. Whatever is wrong with it is thrown as a {@link BadInputException}.
 */
public final class TextStream extends Reader {
  private static final char BYTE_ORDER_MARK = '\uFEFF';
  private static final int BUFFER_SIZE = 8192;
  private static final int LONGEST_RECORD_CHARS = 1 << 20;

  private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER_SIZE);
  private final CharBuffer chars = CharBuffer.allocate(BUFFER_SIZE).flip();
  private final String name;
  private final InputStream in;
  private final long maxBytes;
  private @Nullable CharsetDecoder decoder;
  private long bytesRead;
  private boolean ended;
  private boolean begun;
  private boolean afterReturn;
  private long line = 1;
  private long charsLeftForRecord = Long.MAX_VALUE;

  /**
   * Opens a file.
   *
   * @param name what messages call it
   * @param charset null for UTF-8, UTF-16 or UTF-32, whichever the file is in
   */
  public TextStream(Path file, String name, long maxBytes, @Nullable Charset charset) {
    this.name = name;
    this.maxBytes = maxBytes;
    decoder = charset == null ? null : charset.newDecoder();
    if (Files.isDirectory(file)) {
      throw new BadInputException(name + ": this is a folder; name a file");
    }
    try {
      if (Files.size(file) > maxBytes) {
        throw tooLarge(name, maxBytes);
      }
      in = Files.newInputStream(file);
    } catch (IOException e) {
      throw unreadable(name, e);
    }
  }

  /** Says why a file cannot be read. */
  public static BadInputException unreadable(String name, IOException cause) {
    String why = "cannot be read: " + cause.getMessage();
    if (cause instanceof NoSuchFileException) {
      why = "no such file";
    } else if (cause instanceof AccessDeniedException) {
      why = "user " + System.getProperty("user.name") + " may not read this file";
    }
    return new BadInputException(name + ": " + why, cause);
  }

  /**
   * Limits what is read until the next call to a million characters. Call it before each line or
   * row, since whatever gathers one would go on until the heap is full.
   */
  public void startRecord() {
    charsLeftForRecord = LONGEST_RECORD_CHARS;
  }

  @Override
  public int read(char[] to, int offset, int length) {
    int count = 0;
    while (count < length && (chars.hasRemaining() || (count == 0 && decodeMore()))) {
      char c = chars.get();
      boolean skipped = (c == '\n' && afterReturn) || (c == BYTE_ORDER_MARK && !begun);
      afterReturn = c == '\r';
      if (c == '\0') {
        throw new BadInputException(name + ": this is not a text file; save it as UTF-8 text");
      } else if (!skipped) {
        begun = true;
        line += afterReturn || c == '\n' ? 1 : 0;
        to[offset + count++] = afterReturn ? '\n' : c;
      }
    }
    charsLeftForRecord -= count;
    if (charsLeftForRecord < 0) {
      throw new BadInputException(
          "%s:%d: this line, or a quote that opens before it, is longer than the limit of %d characters"
              .formatted(name, line, LONGEST_RECORD_CHARS));
    }
    return count == 0 && length > 0 ? -1 : count;
  }

  @Override
  public void close() {
    try {
      in.close();
    } catch (IOException e) {
      throw unreadable(name, e);
    }
  }

  /** Whether there is more. Bad bytes are thrown only once the text before them has been read. */
  private boolean decodeMore() {
    readBytes();
    if (decoder == null) {
      decoder = detect(bytes).newDecoder();
    }
    CoderResult result = decoder.decode(bytes.flip(), chars.clear(), ended);
    bytes.compact();
    if (!chars.flip().hasRemaining() && result.isError()) {
      throw new BadInputException(
          "%s:%d: this line is not in the encoding %s; save the file as UTF-8"
              .formatted(name, line, decoder.charset()));
    }
    return chars.hasRemaining();
  }

  private void readBytes() {
    try {
      int count = ended ? 0 : in.readNBytes(bytes.array(), bytes.position(), bytes.remaining());
      ended |= count < bytes.remaining();
      bytes.position(bytes.position() + count);
      bytesRead += count;
    } catch (IOException e) {
      throw unreadable(name, e);
    }
    if (bytesRead > maxBytes) {
      throw tooLarge(name, maxBytes);
    }
  }

  private static BadInputException tooLarge(String name, long maxBytes) {
    return new BadInputException(name + ": larger than the limit of " + maxBytes + " bytes");
  }

  /** Goes by the byte-order mark, or else by the zero bytes of a first character in ASCII. */
  private static Charset detect(ByteBuffer bytes) {
    int head = bytes.getInt(0);
    if (bytes.position() >= 4 && (head == 0xFFFE0000 || (head & 0x00FFFFFF) == 0)) {
      return Charset.forName("UTF-32LE");
    }
    if (bytes.position() >= 4 && head >>> 16 == 0) {
      return Charset.forName("UTF-32BE");
    }
    if (bytes.position() >= 2 && (head >>> 16 == 0xFFFE || bytes.get(1) == 0)) {
      return StandardCharsets.UTF_16LE;
    }
    if (bytes.position() >= 2 && (head >>> 16 == 0xFEFF || bytes.get(0) == 0)) {
      return StandardCharsets.UTF_16BE;
    }
    return UTF_8;
  }
}
