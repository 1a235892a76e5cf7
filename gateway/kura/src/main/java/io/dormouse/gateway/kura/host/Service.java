package io.dormouse.gateway.kura.host;

import org.jspecify.annotations.Nullable;

/** One of Kura's objects, with the public type through which it may be called. */
record Service(Class<?> type, Object instance) {
  /** Calls a method, or throws {@link IllegalStateException} with what it threw as the cause. */
  @Nullable Object call(String method, Object... arguments) {
    return Reflection.call(type, instance, method, arguments);
  }
}
