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
  private static final Map<String, String> ONLY_A_RADIO = Map.of("radio.type", "simulated");

  @TempDir Path folder;

  @EachRelease
  void everyFieldRemains(Build release) throws Exception {
    Facts.assertKept(release, build -> fields(new KuraHost(build, folder)));
  }

  /** Kura stores the defaults too, among them the word that stands for "no choice". */
  @EachRelease
  void aStoredFormMeansTheSame(Build release) throws Exception {
    KuraHost released = new KuraHost(release, folder);
    Map<String, String> values = new HashMap<>();
    for (Element field : within(released.metatype(), "AD")) {
      if (field.hasAttribute("default")) {
        values.put(field.getAttribute("id"), field.getAttribute("default").replace("\\,", ","));
      }
    }
    values.putAll(ONLY_A_RADIO);
    Path form = write("stored.json", values);
    KuraHost today = new KuraHost(Build.TODAY, folder);
    List<String> inForce = today.read(form);
    List<String> byDefault = today.read(write("bare.json", ONLY_A_RADIO));

    Facts.of(released.read(form)).assertKeptBy(Facts.of(inForce), release);
    Facts.assertNone(
        "Today's build takes these defaults of " + release + " for an operator's choices",
        inForce.stream().filter(setting -> !byDefault.contains(setting)).toList());
  }

  private Path write(String name, Map<String, String> values) throws IOException {
    return Files.writeString(folder.resolve(name), Trees.JSON.writeValueAsString(values));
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
