package io.dormouse.acceptance.compat;

import io.dormouse.acceptance.compat.probe.ReadKuraForm;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.osgi.framework.Bundle;
import org.w3c.dom.Element;
import org.xml.sax.SAXException;

/**
 * A build's Kura module, compiled here. That takes a second, whereas Maven takes longer to pack the
 * bundle than to build all the rest.
 */
final class KuraHost {
  private final Build build;
  private final Path scratch;
  private final List<Path> jars;

  KuraHost(Build build, Path scratch) throws IOException {
    this.build = build;
    this.scratch = scratch;
    jars = new ArrayList<>(build.jars());
    jars.add(
        Path.of(
            URI.create(
                Bundle.class.getProtectionDomain().getCodeSource().getLocation().toString())));
    jars.add(Javac.jar(build.resolve("gateway/kura/src/main/java"), jars, scratch));
  }

  /** The jars of every shipped module, and of all that they need. */
  List<Path> jars() {
    return jars;
  }

  /** The description of the form, as the build writes it into the bundle. */
  Element metatype() throws IOException {
    Path folder = Files.createTempDirectory(scratch, "metatype");
    build.java(scratch, jars, "io.dormouse.gateway.kura.Metatype", folder);
    try (Stream<Path> files = Files.list(folder)) {
      return DocumentBuilderFactory.newDefaultInstance()
          .newDocumentBuilder()
          .parse(files.findFirst().orElseThrow().toFile())
          .getDocumentElement();
    } catch (ParserConfigurationException | SAXException e) {
      throw new IOException(e);
    }
  }

  /** The settings in force for a JSON file of the form's values. */
  List<String> read(Path form) throws IOException {
    return build.java(scratch, jars, ReadKuraForm.class.getName(), form);
  }
}
