package io.dormouse.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;

/** Reads text as editors and spreadsheets save it. */
public final class TextFiles {
  private static final String BYTE_ORDER_MARK = "\uFEFF";

  private TextFiles() {}

  /**
   * Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Lines of the result end in
   * {@code \n}.
   *
   * @throws BadInputException if the file is unreadable, too large or in another encoding
   */
  public static String read(Path file, int maxBytes) {
    return decode(bytes(file, maxBytes), file.toString());
  }

  /** Reads a file whose encoding the user has named. */
  public static String read(Path file, int maxBytes, Charset charset) {
    return decode(bytes(file, maxBytes), charset, file.toString());
  }

  private static byte[] bytes(Path file, int maxBytes) {
    if (Files.isDirectory(file)) {
      throw new BadInputException(file + ": this is a folder; name a file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(maxBytes);
      if (in.read() >= 0) {
        throw new BadInputException(file + ": larger than the limit of " + maxBytes + " bytes");
      }
      return bytes;
    } catch (NoSuchFileException e) {
      throw new BadInputException(file + ": no such file", e);
    } catch (AccessDeniedException e) {
      throw new BadInputException(
          file + ": user " + System.getProperty("user.name") + " may not read this file", e);
    } catch (IOException e) {
      throw new BadInputException(file + ": cannot be read: " + e.getMessage(), e);
    }
  }

  private static String decode(byte[] bytes, String name) {
    return decode(bytes, detect(bytes), name);
  }

  private static String decode(byte[] bytes, Charset charset, String name) {
    CharBuffer chars = CharBuffer.allocate(bytes.length);
    CoderResult result = charset.newDecoder().decode(ByteBuffer.wrap(bytes), chars, true);
    String text = chars.flip().toString().replace("\r\n", "\n").replace('\r', '\n');
    if (text.indexOf('\0') >= 0) {
      throw new BadInputException(name + ": this is not a text file; save it as UTF-8 text");
    }
    if (result.isError()) {
      long line = 1 + text.chars().filter(c -> c == '\n').count();
      throw new BadInputException(
          "%s:%d: this line is not in the encoding %s; save the file as UTF-8"
              .formatted(name, line, charset));
    }
    while (text.startsWith(BYTE_ORDER_MARK)) {
      text = text.substring(1);
    }
    return text;
  }

  /** Goes by the byte-order mark, or else by the zero bytes of a first character in ASCII. */
  private static Charset detect(byte[] bytes) {
    int head = ByteBuffer.wrap(Arrays.copyOf(bytes, 4)).getInt();
    if (bytes.length >= 4 && (head == 0xFFFE0000 || (head & 0x00FFFFFF) == 0)) {
      return Charset.forName("UTF-32LE");
    }
    if (bytes.length >= 4 && head >>> 16 == 0) {
      return Charset.forName("UTF-32BE");
    }
    if (bytes.length >= 2 && (head >>> 16 == 0xFFFE || bytes[1] == 0)) {
      return StandardCharsets.UTF_16LE;
    }
    if (bytes.length >= 2 && (head >>> 16 == 0xFEFF || bytes[0] == 0)) {
      return StandardCharsets.UTF_16BE;
    }
    return UTF_8;
  }
}
