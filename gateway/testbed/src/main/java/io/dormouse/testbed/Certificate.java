package io.dormouse.testbed;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A self-signed certificate for 127.0.0.1, which is therefore its own CA file. */
public record Certificate(Path file, Path key) {
  public static Certificate create(Path folder, String name) {
    Certificate made =
        new Certificate(folder.resolve(name + ".pem"), folder.resolve(name + "-key.pem"));
    String options =
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2"
            + " -subj /CN=dormouse-test -addext subjectAltName=IP:127.0.0.1";
    List<String> command = new ArrayList<>(List.of("openssl"));
    command.addAll(List.of(options.split(" ")));
    command.addAll(List.of("-out", made.file.toString(), "-keyout", made.key.toString()));
    Child openssl = Child.start(folder.resolve("openssl.log"), Map.of(), command);
    if (openssl.awaitExit() != 0) {
      throw new AssertionError(openssl.output());
    }
    return made;
  }
}
