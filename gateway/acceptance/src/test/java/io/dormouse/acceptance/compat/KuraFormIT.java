package io.dormouse.acceptance.compat;

import io.dormouse.acceptance.compat.probe.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** Kura keeps a form's values by PID, field id and type, and hands them to the next version. */
class KuraFormIT {
  @TempDir Path folder;

  @EachRelease
  void everyFieldRemains(Build release) throws Exception {
    Facts.assertKept(release, build -> fields(new KuraHost(build, folder)));
  }

  /** Kura stores the defaults too, among them the word that stands for "no choice". */
  @EachRelease
  void aStoredFormMeansTheSame(Build release) throws Exception {
    Map<String, String> values = new HashMap<>();
    for (Element field : within(new KuraHost(release, folder).metatype(), "AD")) {
      if (field.hasAttribute("default")) {
        values.put(field.getAttribute("id"), field.getAttribute("default").replace("\\,", ","));
      }
    }
    values.put("radio.type", "simulated");
    Path form =
        Files.writeString(folder.resolve("form.json"), Trees.JSON.writeValueAsString(values));

    Facts.assertKept(release, build -> Facts.of(new KuraHost(build, folder).read(form)));
  }

  private static Facts fields(KuraHost host) throws IOException {
    Element metatype = host.metatype();
    Facts facts = new Facts();
    for (Element designate : within(metatype, "Designate")) {
      facts.add("The Kura form has the PID " + designate.getAttribute("pid"));
    }
    for (Element field : within(metatype, "AD")) {
      facts.add(
          "The Kura form has the %s field %s"
              .formatted(field.getAttribute("type"), field.getAttribute("id")));
    }
    return facts;
  }

  private static List<Element> within(Element parent, String tag) {
    NodeList found = parent.getElementsByTagName(tag);
    return IntStream.range(0, found.getLength()).mapToObj(i -> (Element) found.item(i)).toList();
  }
}
