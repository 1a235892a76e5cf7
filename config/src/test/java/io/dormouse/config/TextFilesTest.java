package io.dormouse.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextFilesTest {
  private static final String TEXT = "name: K\u00FChlraum \u2603\nnext: line\n";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void readsUnicodeWithOrWithoutAMarkAndWithAnyLineEnding(String encoding) throws IOException {
    for (String mark : List.of("", "\uFEFF")) {
      for (String ending : List.of("\n", "\r\n", "\r")) {
        assertThat(read((mark + TEXT.replace("\n", ending)).getBytes(encoding))).isEqualTo(TEXT);
      }
    }
  }

  @Test
  void charactersAndLineEndsMayLieAcrossTheEdgeOfAnyBuffer() throws IOException {
    Path file = Files.writeString(folder.resolve("long"), "é😀x\r\n".repeat(20_000));

    assertThat(TextFiles.read(file, 1 << 20)).isEqualTo("é😀x\n".repeat(20_000));
  }

  @Test
  void aLegacyCodePageIsNotGuessedButMayBeNamed() throws IOException {
    Charset windows = Charset.forName("windows-1252");
    Path file = Files.write(folder.resolve("f"), "a\r\nK\u00FChl".getBytes(windows));

    assertThatThrownBy(() -> TextFiles.read(file, 99))
        .hasMessageEndingWith(
            "f:2: this line is not in the encoding UTF-8; save the file as UTF-8");
    assertThat(TextFiles.read(file, 99, windows)).isEqualTo("a\nK\u00FChl");
  }

  @Test
  void saysWhyAFileCannotBeRead() {
    assertThatThrownBy(() -> read(new byte[] {'P', 'K', 3, 4, 0, 0}))
        .hasMessageContaining("not a text file");
    assertThatThrownBy(() -> read(new byte[1001])).hasMessageContaining("limit of 1000 bytes");
    assertThatThrownBy(() -> TextFiles.read(folder, 9)).hasMessageContaining("is a folder");
    assertThatThrownBy(() -> TextFiles.read(folder.resolve("x"), 9))
        .hasMessageContaining("no such file");
  }

  private String read(byte[] bytes) throws IOException {
    return TextFiles.read(Files.write(folder.resolve("f"), bytes), 1000);
  }
}
