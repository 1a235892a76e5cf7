package io.dormouse.acceptance.compat.probe;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Reads JSON, and takes it apart into single values. */
public final class Trees {
  public static final ObjectMapper JSON = new ObjectMapper();

  /** The members by which an object is known in a list, so that additions do not shift it. */
  private static final List<String> IDENTITIES = List.of("id", "time", "name");

  private Trees() {}

  /** One value, at a path such as {@code .radios[0].type}. A list's plain items share a path. */
  public record Leaf(String path, JsonNode value) {
    @Override
    public String toString() {
      return path + " is " + value;
    }
  }

  public static JsonNode parse(String text) {
    try {
      return JSON.readTree(text);
    } catch (JsonProcessingException e) {
      throw new AssertionError("This is not JSON: " + text, e);
    }
  }

  public static List<Leaf> leaves(JsonNode json) {
    List<Leaf> leaves = new ArrayList<>();
    collect("", json, leaves);
    return leaves;
  }

  private static void collect(String path, JsonNode json, List<Leaf> leaves) {
    if (json.isObject()) {
      json.properties()
          .forEach(member -> collect(path + "." + member.getKey(), member.getValue(), leaves));
    } else if (json.isArray()) {
      for (int i = 0; i < json.size(); i++) {
        collect(path + "[" + label(json.get(i), i) + "]", json.get(i), leaves);
      }
    } else if (!json.isMissingNode()) {
      leaves.add(new Leaf(path, json));
    }
  }

  private static String label(JsonNode item, int index) {
    Stream<String> identities =
        IDENTITIES.stream().filter(item::has).map(key -> item.get(key).asText());
    return item.isValueNode() ? "" : identities.findFirst().orElse("" + index);
  }
}
