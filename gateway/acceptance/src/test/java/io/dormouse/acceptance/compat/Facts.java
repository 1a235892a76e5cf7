package io.dormouse.acceptance.compat;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.dormouse.config.Resources;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;

/**
 * What a user may rely on in one build, as sentences such as "GET /healthz: .status is present".
 */
final class Facts {
  private static final int MOST_SHOWN = 60;
  private static final List<String> CORRECTED =
      Resources.text(Facts.class, "corrected.txt").lines().toList();

  private final SortedSet<String> sentences = new TreeSet<>();

  static Facts of(Collection<String> sentences) {
    Facts facts = new Facts();
    facts.sentences.addAll(sentences);
    return facts;
  }

  void add(String sentence) {
    sentences.add(sentence);
  }

  Facts without(Pattern unwanted) {
    return of(sentences.stream().filter(unwanted.asPredicate().negate()).toList());
  }

  /** Adds the keys at every depth, and the type of each value that is not null. */
  void addShape(String subject, JsonNode json) {
    addShape(subject + ": ", "", json);
  }

  private void addShape(String subject, String path, JsonNode json) {
    if (!json.isNull()) {
      String type = json.getNodeType().name().toLowerCase(Locale.ROOT);
      add(subject + (path.isEmpty() ? "." : path) + " has the type " + type);
    }
    if (json.isArray()) {
      json.forEach(item -> addShape(subject, path + "[]", item));
    }
    for (var member : json.properties()) {
      String inner = path + "." + member.getKey();
      add(subject + inner + " is present");
      addShape(subject, inner, member.getValue());
    }
  }

  /** Gathers facts from both builds, and fails with each that today's build has lost. */
  static void assertKept(Build release, Both.Question<Facts> gather) throws Exception {
    Both<Facts> facts = Both.ask(release, gather);
    facts.released().assertKeptBy(facts.today(), release);
  }

  /** Fails with each of these facts, which are a release's, that today's build has lost. */
  void assertKeptBy(Facts today, Build release) {
    assertThat(sentences).as("the facts that were gathered from %s", release).isNotEmpty();
    assertNone(
        "These hold for " + release + ", but no longer for today's build",
        sentences.stream().filter(sentence -> !today.sentences.contains(sentence)).toList());
  }

  /** Fails with the breaks that are not listed as corrections. */
  static void assertNone(String heading, List<String> found) {
    List<String> breaks = found.stream().filter(line -> !CORRECTED.contains(line)).toList();
    if (!breaks.isEmpty()) {
      throw new AssertionError(
          "%s (%d in all; see docs/compatibility.md):%n  %s"
              .formatted(
                  heading,
                  breaks.size(),
                  String.join("\n  ", breaks.subList(0, Math.min(breaks.size(), MOST_SHOWN)))));
    }
  }
}
