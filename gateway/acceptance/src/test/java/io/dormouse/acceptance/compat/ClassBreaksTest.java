package io.dormouse.acceptance.compat;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Pins down what counts as a break, which a new version of japicmp could see otherwise. */
class ClassBreaksTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          interface A {}            | interface A { default void b() {} }
          enum A { X }              | enum A { W, X, Y }
          record A(int x) {}        | record A(int x, int y) { public A(int x) { this(x, 0); } }
          @interface A {}           | @interface A { int b() default 1; }
          class A { void b() {} }   | class A {}
          class A { A(int b) {} }   | class A { A(long b) {} }
          sealed interface A { record B(int c) implements A {} } \
          | sealed interface A { int c(); record B(int c) implements A {} }
          """)
  void anAdditionOrAHiddenChangeIsNoBreak(String released, String today) throws IOException {
    assertThat(breaks(released, today)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          record A(int x) {}        | record A(int x, int y) {}  | A(int): CONSTRUCTOR_REMOVED
          interface A {}            | interface A { void b(); }  | A.b(): METHOD_ADDED_TO_INTERFACE
          enum A { X, Y }           | enum A { X }               | A.Y: FIELD_REMOVED
          interface A { int b(); }  | interface A { long b(); }  | METHOD_RETURN_TYPE_CHANGED
          interface A { void b(); } | interface A { void b() throws Exception; } | CHECKED_EXCEPTION
          interface A { class B {} } | interface A {}            | A$B: CLASS_REMOVED
          class A { public class B {} } | class A { class B {} } | A$B: CLASS_NO_LONGER_PUBLIC
          interface A { List<Long> b(); } | interface A { List<Byte> b(); } | GENERICS_CHANGED
          record A(List<Long> b) {} | record A(List<Byte> b) {}  | PARAMETER_GENERICS_CHANGED
          """)
  void aBreakIsNamed(String released, String today, String expected) throws IOException {
    assertThat(breaks(released, today)).anyMatch(line -> line.contains(expected));
  }

  private List<String> breaks(String released, String today) throws IOException {
    return ClassBreaks.between(List.of(jar("released", released)), List.of(jar("today", today)));
  }

  private Path jar(String name, String type) throws IOException {
    Path sources = Files.createDirectory(folder.resolve(name));
    Files.writeString(
        sources.resolve("A.java"), "package io.dormouse; import java.util.*; public " + type);
    return Javac.jar(sources, List.of(), folder);
  }
}
