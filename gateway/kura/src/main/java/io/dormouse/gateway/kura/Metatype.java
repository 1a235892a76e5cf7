package io.dormouse.gateway.kura;

import io.dormouse.config.schema.Key;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Writes the form as the OSGi metatype file from which Kura draws it. The build runs this. */
public final class Metatype {
  private static final String NAMESPACE = "http://www.osgi.org/xmlns/metatype/v1.2.0";

  /** What a new user needs comes first, and the rules' many constants last. */
  private static final List<String> FIRST = List.of("radio.", "gateway.", "control.", "targets.");

  private final XMLStreamWriter xml;

  private Metatype(XMLStreamWriter xml) {
    this.xml = xml;
  }

  /** Takes the folder to write into. */
  public static void main(String[] arguments) throws IOException, XMLStreamException {
    Path folder = Files.createDirectories(Path.of(arguments[0]));
    Files.writeString(folder.resolve(Component.PID + ".xml"), text());
  }

  static String text() throws XMLStreamException {
    Writer text = new StringWriter();
    new Metatype(XMLOutputFactory.newFactory().createXMLStreamWriter(text)).writeDocument();
    return text.toString();
  }

  private void writeDocument() throws XMLStreamException {
    xml.writeStartDocument("UTF-8", "1.0");
    start("MetaData", "xmlns", NAMESPACE);
    start(
        "OCD",
        "id",
        Component.PID,
        "name",
        "Dormouse",
        "description",
        "Base station for battery-powered IEEE 802.15.4 sensor networks."
            + " Choose a radio to start; the simulated one needs no hardware.");
    List<FormField> fields = new ArrayList<>(new Form().fields());
    fields.sort(Comparator.comparingInt(Metatype::rank));
    for (FormField field : fields) {
      if (field.id().equals(Form.DATA_DIR)) {
        writeHostFields();
      }
      write(field);
    }
    xml.writeEndElement();
    start("Designate", "pid", Component.PID);
    start("Object", "ocdref", Component.PID);
    xml.writeEndDocument();
    xml.close();
  }

  private static int rank(FormField field) {
    String section = field.id().replaceFirst("(?<=\\.).*", "");
    if (FIRST.contains(section)) {
      return FIRST.indexOf(section);
    }
    return FIRST.size() + List.of("limits.", "rules.").indexOf(section) + 1;
  }

  private void writeHostFields() throws XMLStreamException {
    startField(
        Form.SETTINGS_FILE,
        "Settings file",
        "String",
        "",
        "A YAML file on this device, for more radios, groups and single nodes."
            + " A field of this form that differs from its default overrides the file.");
    xml.writeEndElement();
    startField(
        Form.CLOUD_PUBLISHER,
        "Cloud publisher",
        "String",
        Form.NO_PUBLISHER,
        "A Kura publisher that also gets readings, reports and alerts."
            + " Give it QoS 1, so that Kura confirms their delivery.");
    xml.writeEndElement();
    startField(
        Form.WATCHDOG,
        "Watchdog",
        "Boolean",
        "false",
        "Whether to check in with Kura's watchdog. If that is enabled, it reboots the device"
            + " when Dormouse hangs.");
    xml.writeEndElement();
  }

  private void write(FormField field) throws XMLStreamException {
    Key key = field.key();
    String type = typeOf(field);
    boolean noChoiceYet = !field.choices().isEmpty() && field.byDefault().isEmpty();
    startField(
        field.id(),
        field.label(),
        type,
        noChoiceYet ? FormField.UNSET : field.byDefault(),
        describe(field));
    if (type.equals("Integer")) {
      attributes("min", key.min(), "max", key.max());
    }
    if (noChoiceYet) {
      option("(not set)", FormField.UNSET);
    }
    for (String choice : field.choices()) {
      option(choice, choice);
    }
    xml.writeEndElement();
  }

  /** Kura cannot empty a number or a flag once it is set, so only those with defaults are typed. */
  private static String typeOf(FormField field) {
    return switch (field.key().kind()) {
      case SECRET -> "Password";
      case FLAG -> field.byDefault().isEmpty() ? "String" : "Boolean";
      case WHOLE_NUMBER -> field.byDefault().matches("-?\\d{1,9}") ? "Integer" : "String";
      default -> "String";
    };
  }

  private static String describe(FormField field) {
    Key key = field.key();
    StringBuilder text = new StringBuilder(key.doc());
    if (field.choices().isEmpty() && key.kind() != Key.Kind.FLAG && !key.allowed().equals("text")) {
      text.append(" Takes ").append(key.allowed()).append('.');
    }
    if (field.id().equals(Form.DATA_DIR)) {
      text.append(" Without it, /var/lib/dormouse, which an upgrade of Kura leaves alone.");
    } else if (field.switches() != null && field.choices().isEmpty()) {
      text.append(" Off while this is empty.");
    }
    return text.toString();
  }

  private void startField(String id, String label, String type, String byDefault, String doc)
      throws XMLStreamException {
    start("AD", "id", id, "name", label, "type", type, "cardinality", "0", "description", doc);
    // An unescaped comma would end the default.
    attributes("required", "" + !byDefault.isEmpty(), "default", byDefault.replace(",", "\\,"));
  }

  private void option(String label, String value) throws XMLStreamException {
    start("Option", "label", label, "value", value);
    xml.writeEndElement();
  }

  private void start(String element, String... attributes) throws XMLStreamException {
    xml.writeCharacters("\n");
    xml.writeStartElement(element);
    attributes(attributes);
  }

  /** Takes names and values in turn, and leaves out the empty values. */
  private void attributes(String... pairs) throws XMLStreamException {
    for (int i = 0; i < pairs.length; i += 2) {
      if (!pairs[i + 1].isEmpty()) {
        xml.writeAttribute(pairs[i], pairs[i + 1]);
      }
    }
  }
}
