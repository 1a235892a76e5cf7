package io.dormouse.gateway.kura.host;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Calls into types that are known only by name. A failure is an {@link IllegalStateException}. */
final class Reflection {
  private Reflection() {}

  static Object create(Class<?> type, Object... arguments) {
    Constructor<?> constructor = fitting(Stream.of(type.getConstructors()), type + "", arguments);
    try {
      return constructor.newInstance(arguments);
    } catch (ReflectiveOperationException e) {
      throw failure(e);
    }
  }

  static @Nullable Object call(Class<?> type, Object instance, String name, Object... arguments) {
    Method method =
        fitting(
            Stream.of(type.getMethods()).filter(each -> each.getName().equals(name)),
            type + "." + name,
            arguments);
    try {
      return method.invoke(instance, arguments);
    } catch (ReflectiveOperationException e) {
      throw failure(e);
    }
  }

  /** An object of an interface whose methods return constants, by method name. */
  static Object implement(Class<?> type, Map<String, Object> answers) {
    return proxy(type, (proxy, method, arguments) -> answers.get(method.getName()));
  }

  /** An object of an interface whose one method takes one argument and returns nothing. */
  static Object listener(Class<?> type, Consumer<Object> listener) {
    return proxy(
        type,
        (proxy, method, arguments) -> {
          listener.accept(arguments[0]);
          return null;
        });
  }

  private static Object proxy(Class<?> type, InvocationHandler handler) {
    return Proxy.newProxyInstance(
        type.getClassLoader(),
        new Class<?>[] {type},
        (proxy, method, arguments) ->
            switch (method.getName()) {
              case "equals" -> proxy == arguments[0];
              case "hashCode" -> System.identityHashCode(proxy);
              case "toString" -> "Dormouse";
              default -> handler.invoke(proxy, method, arguments);
            });
  }

  private static <T extends Executable> T fitting(Stream<T> all, String name, Object[] arguments) {
    return all.filter(each -> takes(each.getParameterTypes(), arguments))
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("this version of Kura lacks " + name));
  }

  private static boolean takes(Class<?>[] types, Object[] arguments) {
    return types.length == arguments.length
        && IntStream.range(0, types.length).allMatch(i -> types[i].isInstance(arguments[i]));
  }

  private static IllegalStateException failure(ReflectiveOperationException e) {
    Throwable cause = e instanceof InvocationTargetException thrown ? thrown.getCause() : e;
    return new IllegalStateException(String.valueOf(cause), cause);
  }
}
