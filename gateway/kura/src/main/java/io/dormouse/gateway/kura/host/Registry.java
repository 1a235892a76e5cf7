package io.dormouse.gateway.kura.host;

import java.util.Map;
import java.util.Optional;

/** Kura's types and services, by their names below {@code org.eclipse.kura}. */
interface Registry extends AutoCloseable {
  Optional<Class<?>> type(String name);

  /** The service of a type whose properties match an LDAP filter, if there is one just now. */
  Optional<Service> find(String name, String filter);

  default Optional<Service> find(String name) {
    return find(name, "(objectClass=*)");
  }

  /** What ConfigAdmin holds under a PID, if it is there and holds anything. */
  Optional<Map<String, ?>> configuration(String pid);

  void offer(String name, Object service, Map<String, String> properties);

  /** Withdraws what was offered and releases what was found. */
  @Override
  void close();
}
