package io.dormouse.config.settings;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a server listens. Port 0 takes any free port. */
public record ListenAddress(String host, int port) {
  private static final Pattern FORM =
      Pattern.compile("(?:([\\w.-]+|\\[[\\p{XDigit}:.]+\\]):)?(\\d{1,5})");
  private static final int MAX_PORT = 0xFFFF;

  /** Reads "host:port", "[::1]:port", or a port alone, which means loopback. */
  public static ListenAddress parse(String text) {
    Matcher form = FORM.matcher(text);
    if (!form.matches() || Integer.parseInt(form.group(2)) > MAX_PORT) {
      throw new IllegalArgumentException();
    }
    return new ListenAddress(
        form.group(1) == null ? "127.0.0.1" : form.group(1), Integer.parseInt(form.group(2)));
  }

  @Override
  public String toString() {
    return host + ":" + port;
  }
}
