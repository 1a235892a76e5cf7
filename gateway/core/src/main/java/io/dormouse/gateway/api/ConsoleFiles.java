package io.dormouse.gateway.api;

import io.dormouse.gateway.ops.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves the console from the class path. It holds no secrets, so it needs no token. */
final class ConsoleFiles {
  private static final String CONSOLE = "/io/dormouse/gateway/console";
  private static final String VENDOR = "/vendor";
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist";

  /** No dot starts a segment, so no path leaves the two folders. */
  private static final Pattern FILE =
      Pattern.compile("(?:/\\w[\\w.-]{0,60}){1,4}\\.(html|css|js|svg)");

  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

  private ConsoleFiles() {}

  static void serve(Exchange exchange) throws IOException {
    String path = exchange.rawPath().equals("/") ? "/index.html" : exchange.rawPath();
    Matcher file = FILE.matcher(path);
    String resource =
        path.startsWith(VENDOR + "/") ? UPLOT + path.substring(VENDOR.length()) : CONSOLE + path;
    try (InputStream in =
        file.matches() ? ConsoleFiles.class.getResourceAsStream(resource) : null) {
      if (in == null || !exchange.method().equals("GET")) {
        throw Refusal.notFound("there is nothing at " + path);
      }
      exchange.send(200, TYPES.get(file.group(1)) + "; charset=utf-8", in.readAllBytes());
    }
  }
}
