package io.dormouse.config;

import io.dormouse.config.internal.TextStream;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Reads text as editors and spreadsheets save it. */
public final class TextFiles {
  private TextFiles() {}

  /**
   * Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Lines of the result end in
   * {@code \n}.
   *
   * @throws BadInputException if the file is unreadable, too large or in another encoding
   */
  public static String read(Path file, int maxBytes) {
    return whole(file, maxBytes, null);
  }

  /** Reads a file whose encoding the user has named. */
  public static String read(Path file, int maxBytes, Charset charset) {
    return whole(file, maxBytes, charset);
  }

  private static String whole(Path file, int maxBytes, @Nullable Charset charset) {
    StringWriter text = new StringWriter();
    try (TextStream in = new TextStream(file, file.toString(), maxBytes, charset)) {
      in.transferTo(text);
    } catch (IOException e) {
      throw TextStream.unreadable(file.toString(), e);
    }
    return text.toString();
  }
}
