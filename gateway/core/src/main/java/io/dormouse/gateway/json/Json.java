package io.dormouse.gateway.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.KeyDeserializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.BadInputException;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** JSON with snake_case names, ISO 8601 times, and limits that suit text from strangers. */
public final class Json {
  /** How deeply a command may nest. */
  private static final int MAX_DEPTH = 16;

  private static final TypeReference<Map<String, Object>> OBJECT = new TypeReference<>() {};

  private static final ObjectMapper MAPPER =
      JsonMapper.builder(
              JsonFactory.builder()
                  .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
                  .build())
          .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .addModule(fieldTypes())
          .build();

  private Json() {}

  public static String write(Object value) {
    try {
      return MAPPER.writeValueAsString(value);
    } catch (JsonProcessingException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Writes as it goes, so that a long list is never whole in memory. */
  public static void write(Object value, OutputStream out) throws IOException {
    MAPPER.writeValue(out, value);
  }

  public static JsonNode toTree(Object value) {
    return MAPPER.valueToTree(value);
  }

  /** Reads what we stored ourselves. */
  public static <T> T read(String json, Class<T> type) {
    try {
      return MAPPER.readValue(json, type);
    } catch (JsonProcessingException e) {
      throw new IllegalStateException("unreadable " + type.getSimpleName() + ": " + json, e);
    }
  }

  /** Reads an object that somebody sent us. */
  public static Map<String, Object> readObject(byte[] json) {
    try {
      JsonNode tree = MAPPER.readTree(json);
      if (!tree.isObject()) {
        throw new BadInputException("expected a JSON object, such as {\"duty_percent\": 5}");
      }
      return toPlain(tree);
    } catch (StreamConstraintsException e) {
      throw new BadInputException(
          "not valid JSON: it nests more than "
              + MAX_DEPTH
              + " deep, or a name or number is far too long",
          e);
    } catch (IOException e) {
      throw new BadInputException("not valid JSON: " + cause(e), e);
    }
  }

  /** The number, boolean or object that text spells, or else the text itself. */
  public static Object readOrKeep(String text) {
    try {
      return Objects.requireNonNullElse(MAPPER.readValue(text, Object.class), text);
    } catch (JsonProcessingException e) {
      return text;
    }
  }

  /** A record as maps, lists, text, numbers and booleans. */
  public static Map<String, Object> toPlain(Object value) {
    return MAPPER.convertValue(value, OBJECT);
  }

  /** Less what the parser says of its own features and classes. */
  private static String cause(IOException e) {
    String message =
        e instanceof JsonProcessingException syntax ? syntax.getOriginalMessage() : e.getMessage();
    return String.valueOf(message)
        .replaceFirst(
            "(?s)( \\((start marker|for \\w+ starting|of type|not recognized)|: enable `).*", "");
  }

  private static SimpleModule fieldTypes() {
    SimpleModule module = new SimpleModule();
    asText(module, NodeId.class, NodeId::parse);
    asText(module, Instant.class, Instant::parse);
    asText(module, Duration.class, Duration::parse);
    asText(module, Knob.class, Knob::named);
    module.addKeyDeserializer(
        Knob.class,
        new KeyDeserializer() {
          @Override
          public Object deserializeKey(String key, DeserializationContext context) {
            return Knob.named(key);
          }
        });
    module.addSerializer(
        NodeSettings.class,
        new JsonSerializer<>() {
          @Override
          public void serialize(NodeSettings settings, JsonGenerator out, SerializerProvider unused)
              throws IOException {
            out.writeObject(settings.toPlain());
          }
        });
    module.addDeserializer(
        NodeSettings.class,
        new JsonDeserializer<>() {
          @Override
          public NodeSettings deserialize(JsonParser in, DeserializationContext context)
              throws IOException {
            Map<String, Object> plain =
                context.readValue(in, context.getTypeFactory().constructType(OBJECT));
            return NodeSettings.fromPlain(plain);
          }
        });
    return module;
  }

  private static <T> void asText(SimpleModule module, Class<T> type, Function<String, T> parse) {
    module.addSerializer(type, ToStringSerializer.instance);
    module.addDeserializer(
        type,
        new JsonDeserializer<T>() {
          @Override
          public T deserialize(JsonParser in, DeserializationContext unused) throws IOException {
            return parse.apply(in.getText());
          }
        });
  }
}
