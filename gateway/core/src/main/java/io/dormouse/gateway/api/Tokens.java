package io.dormouse.gateway.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dormouse.config.settings.HttpSettings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Who may use the HTTP API, and for what. */
public final class Tokens {
  private static final Logger LOG = LoggerFactory.getLogger(Tokens.class);
  private static final String SCHEME = "Bearer ";

  private final String full;
  private final @Nullable String readOnly;

  Tokens(HttpSettings settings, Path dataDir) {
    full = settings.token() == null ? ownToken(dataDir) : settings.token().reveal();
    readOnly = settings.readToken() == null ? null : settings.readToken().reveal();
  }

  /** Where a gateway keeps the token that it makes when the settings give none. */
  public static Path file(Path dataDir) {
    return dataDir.resolve("http-token");
  }

  public static String generate() {
    byte[] random = new byte[16];
    new SecureRandom().nextBytes(random);
    return HexFormat.of().formatHex(random);
  }

  /** Empty for a header that holds neither token. */
  Optional<Role> roleOf(String authorization) {
    if (!authorization.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
      return Optional.empty();
    }
    String given = authorization.substring(SCHEME.length()).strip();
    if (matches(given, full)) {
      return Optional.of(Role.OPERATOR);
    }
    return readOnly != null && matches(given, readOnly)
        ? Optional.of(Role.READER)
        : Optional.empty();
  }

  private static boolean matches(String given, String token) {
    // The server reads a header's bytes as Latin-1, so this gives back what the client sent.
    return !token.isEmpty()
        && MessageDigest.isEqual(
            given.getBytes(StandardCharsets.ISO_8859_1), token.getBytes(UTF_8));
  }

  private static String ownToken(Path dataDir) {
    Path file = file(dataDir);
    try {
      if (!Files.exists(file) || Files.readString(file).isBlank()) {
        // A temporary file is readable by its owner alone, and the move leaves no half-written
        // token.
        Path draft = Files.createTempFile(dataDir, "http-token", ".new");
        Files.move(
            Files.writeString(draft, generate() + "\n"), file, StandardCopyOption.ATOMIC_MOVE);
      }
      LOG.info("http.token is not set, so the token is the one in {}", file);
      return Files.readString(file).strip();
    } catch (IOException e) {
      throw new UncheckedIOException("cannot keep a token in " + file + "; set http.token", e);
    }
  }

  enum Role {
    OPERATOR,
    READER
  }
}
