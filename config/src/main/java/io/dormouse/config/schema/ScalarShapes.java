package io.dormouse.config.schema;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.internal.Addresses;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The types of value that are written as one text. */
final class ScalarShapes {
  private static final Set<String> YES = Set.of("true", "yes", "on");
  private static final Set<String> NO = Set.of("false", "no", "off");
  private static final Pattern PASSWORD_PARAMETER = Pattern.compile("[?&](p|password|token)=");

  /** An at sign where none can be meant, as when a password holds a #, / or ? of its own. */
  private static final Pattern LOGIN =
      Pattern.compile("(?s)#.*@|^[^/]*//([^/?#]*|[^\\[/?#:]*:(?!\\d+[/?]).*)@");

  private static final int MAX_PORT = 0xFFFF;

  private ScalarShapes() {}

  static Optional<ScalarShape> of(Class<?> type, Setting setting) {
    return NumberShapes.of(type, setting)
        .or(() -> Optional.ofNullable(builtIn(type, setting)))
        .or(() -> parsed(type, setting))
        .map(shape -> setting.secret() ? shape.as(Key.Kind.SECRET) : shape);
  }

  static ScalarShape nodeId() {
    return ScalarShape.text(
        "a node id of 4 or 16 hex digits",
        text -> {
          try {
            return NodeId.parse(text.strip());
          } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(null, e);
          }
        });
  }

  static boolean flag(String text) {
    String word = text.strip().toLowerCase(Locale.ROOT);
    if (!YES.contains(word) && !NO.contains(word)) {
      throw new IllegalArgumentException();
    }
    return YES.contains(word);
  }

  private static @Nullable ScalarShape builtIn(Class<?> type, Setting setting) {
    if (type == String.class) {
      return setting.choices().length > 0
          ? choice(List.of(setting.choices()), name -> name)
          : matching(setting, text -> text);
    } else if (type == Secret.class) {
      return matching(setting, Secret::new).as(Key.Kind.SECRET);
    } else if (type == boolean.class || type == Boolean.class) {
      return ScalarShape.text("true or false", ScalarShapes::flag).as(Key.Kind.FLAG);
    } else if (type == NodeId.class) {
      return nodeId();
    } else if (type == Path.class) {
      return new ScalarShape(
          Key.Kind.TEXT, "a path", List.of(), ScalarShapes::path, Object::toString);
    } else if (type == Instant.class) {
      return ScalarShape.text("a date such as 2030-06-30", ScalarShapes::instant);
    } else if (type == URI.class) {
      return address(List.of(setting.choices()), setting.secret());
    }
    return type.isEnum() ? constant(type) : null;
  }

  private static ScalarShape matching(Setting setting, Function<String, Object> wrap) {
    Pattern pattern = Pattern.compile(setting.pattern().isEmpty() ? "(?s).*" : setting.pattern());
    return ScalarShape.text(
        setting.allowed().isEmpty() ? "text" : setting.allowed(),
        text -> {
          if (!pattern.matcher(text).matches()) {
            throw new IllegalArgumentException();
          }
          return wrap.apply(text);
        });
  }

  private static ScalarShape constant(Class<?> type) {
    Map<String, Object> constants = new LinkedHashMap<>();
    for (Object constant : type.getEnumConstants()) {
      constants.put(nameOf(constant), constant);
    }
    return choice(List.copyOf(constants.keySet()), name -> requireNonNull(constants.get(name)))
        .printedBy(ScalarShapes::nameOf);
  }

  private static String nameOf(Object constant) {
    return ((Enum<?>) constant).name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  private static ScalarShape choice(List<String> names, Function<String, Object> named) {
    ScalarShape.Parser parser =
        (text, folder) ->
            names.stream()
                .filter(text.strip()::equalsIgnoreCase)
                .findFirst()
                .map(named)
                .orElseThrow(
                    () ->
                        new IllegalArgumentException(
                            KeyMessages.didYouMean(text, names).orElse(null)));
    return new ScalarShape(
        Key.Kind.TEXT, KeyMessages.either(names), names, parser, Object::toString);
  }

  private static Path path(String text, Path folder) {
    try {
      return text.startsWith("~/")
          ? Path.of(System.getProperty("user.home"), text.substring(2))
          : folder.resolve(text).normalize();
    } catch (InvalidPathException e) {
      throw new IllegalArgumentException(e.getReason(), e);
    }
  }

  private static Instant instant(String text) {
    try {
      return text.contains("T")
          ? OffsetDateTime.parse(text.strip()).toInstant()
          : LocalDate.parse(text.strip()).atStartOfDay(ZoneOffset.UTC).toInstant();
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(null, e);
    }
  }

  private static ScalarShape address(List<String> schemes, boolean secret) {
    String starts = KeyMessages.either(schemes.stream().map(scheme -> scheme + "://").toList());
    return ScalarShape.text(
            "an address that starts with " + starts, text -> uri(text, schemes, secret))
        .printedBy(Addresses::shown);
  }

  private static URI uri(String text, List<String> schemes, boolean secret) {
    if (LOGIN.matcher(text).find() || (!secret && PASSWORD_PARAMETER.matcher(text).find())) {
      throw new IllegalArgumentException("give the user and password under their own keys");
    }
    try {
      URI uri = new URI(text.strip());
      String authority = uri.getRawAuthority();
      if (uri.getScheme() == null || !schemes.contains(uri.getScheme()) || authority == null) {
        throw new IllegalArgumentException();
      }
      if (uri.getPort() > MAX_PORT || authority.matches("[^\\[]*:.*\\D.*")) {
        throw new IllegalArgumentException("a port is at most " + MAX_PORT);
      }
      return uri;
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException(null, e);
    }
  }

  /** A type that brings its own {@code parse(String)}. */
  private static Optional<ScalarShape> parsed(Class<?> type, Setting setting) {
    String allowed = setting.allowed().isEmpty() ? "another value" : setting.allowed();
    return Arrays.stream(type.getMethods())
        .filter(method -> method.getName().equals("parse"))
        .filter(method -> Modifier.isStatic(method.getModifiers()))
        .filter(method -> Arrays.equals(method.getParameterTypes(), new Class<?>[] {String.class}))
        .findFirst()
        .map(parse -> ScalarShape.text(allowed, text -> invoke(parse, text.strip())));
  }

  private static Object invoke(Method parse, String text) {
    try {
      parse.setAccessible(true);
      return parse.invoke(null, text);
    } catch (InvocationTargetException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
