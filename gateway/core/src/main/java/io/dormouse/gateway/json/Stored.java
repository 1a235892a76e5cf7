package io.dormouse.gateway.json;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.function.BiConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads back what earlier runs stored as JSON. */
public final class Stored {
  private static final Logger LOG = LoggerFactory.getLogger(Stored.class);

  private Stored() {}

  /** Hands over each value with its key. One that is unreadable must not keep a gateway down. */
  public static <T> void forEach(
      Map<String, String> stored, Class<T> type, BiConsumer<String, T> restore) {
    stored.forEach(
        (key, json) -> {
          try {
            restore.accept(key, requireNonNull(Json.read(json, type)));
          } catch (RuntimeException e) {
            LOG.error(
                "going on without the unreadable {} '{}': {}", type.getSimpleName(), key, json);
            LOG.debug("it could not be read", e);
          }
        });
  }
}
