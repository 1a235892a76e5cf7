package io.dormouse.config.schema;

import io.dormouse.config.internal.Addresses;
import io.dormouse.config.yaml.Tree;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A value that is written as one text.
 *
 * @param parser throws {@link IllegalArgumentException}, with a hint as its message or with none
 */
record ScalarShape(
    Key.Kind kind,
    String allowed,
    List<String> choices,
    Parser parser,
    Function<Object, String> printer)
    implements Shape {

  interface Parser {
    Object parse(String text, Path folder);
  }

  static ScalarShape text(String allowed, Function<String, Object> parser) {
    return new ScalarShape(
        Key.Kind.TEXT, allowed, List.of(), (text, folder) -> parser.apply(text), Object::toString);
  }

  ScalarShape as(Key.Kind other) {
    return new ScalarShape(other, allowed, choices, parser, printer);
  }

  ScalarShape printedBy(Function<Object, String> other) {
    return new ScalarShape(kind, allowed, choices, parser, other);
  }

  @Override
  public @Nullable Object read(Tree tree, ReadContext context) {
    if (!(tree instanceof Tree.Scalar scalar)) {
      String found = tree instanceof Tree.Sequence ? "a list" : "a section";
      context.report(tree.place(), "expected " + allowed + ", but got " + found);
      return null;
    }
    String text = context.expand(scalar);
    if (text == null) {
      return null;
    }
    try {
      return parser.parse(text, context.folder());
    } catch (IllegalArgumentException e) {
      context.report(tree.place(), complaint(scalar.text(), e.getMessage()));
      return null;
    }
  }

  @Override
  public Object write(Object value) {
    return kind == Key.Kind.SECRET ? Secret.HIDDEN : printer.apply(value).replace("${", "$${");
  }

  private String complaint(String written, @Nullable String hint) {
    if (kind == Key.Kind.SECRET) {
      return "expected " + allowed;
    }
    // An address may carry a password, and a wrongly indented line may have joined the value.
    boolean mayHoldSecret =
        written.matches("(?is).*(\\?|password|token|key).*")
            || !Addresses.shown(written).equals(written);
    String got = mayHoldSecret ? "" : ", but got '" + KeyMessages.shown(written) + "'";
    return "expected " + allowed + got + (hint == null ? "" : "; " + hint);
  }
}
