package io.dormouse.config.settings;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.config.schema.Schema;
import io.dormouse.config.schema.Setting;
import io.dormouse.config.yaml.Yaml;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Everything that one gateway is told. Equal sections mean that nothing need be reopened. */
public record Settings(
    @Setting(doc = "The version of this file's format.", byDefault = "1", choices = "1")
        String version,
    @Setting(doc = "This gateway's identity and limits.") GatewaySettings gateway,
    @Setting(
            label = "Data folder",
            doc = "Where the journal and other state are kept.",
            byDefault = "./data")
        Path dataDir,
    @Setting(doc = "The coordinators through which the field is heard.", required = true)
        List<RadioSettings> radios,
    @Setting(doc = "Who decides the nodes' settings, and whether they are sent.")
        ControlSettings control,
    @Setting(doc = "The service that the site needs.") TargetSettings targets,
    @Setting(doc = "Bounds on every proposal, whoever made it.") LimitsSection limits,
    @Setting(doc = "The constants of the policies' rules.") RulesSection rules,
    @Setting(doc = "The nodes' batteries.") BatterySettings battery,
    @Setting(doc = "When to raise the alarm.") AlertSettings alerts,
    @Setting(doc = "Stores every series in InfluxDB.") @Nullable InfluxSettings influx,
    @Setting(label = "MQTT", doc = "Publishes to an MQTT broker.") @Nullable MqttSettings mqtt,
    @Setting(doc = "Posts alerts to a web address.") @Nullable WebhookSettings webhook,
    @Setting(label = "HTTP", doc = "Serves the console and the API.") @Nullable HttpSettings http,
    @Setting(doc = "The local record, which outlasts outages.") JournalSettings journal,
    @Setting(doc = "Authentication of Dormouse nodes.") SecuritySettings security,
    @Setting(doc = "XBee modules that run no Dormouse agent.") StockNodeSettings stockNodes,
    @Setting(
            doc = "Named sets of nodes, whose values replace the site's.",
            pattern = "[^\\p{Cntrl}]{1,64}",
            allowed = "a name of up to 64 characters")
        Map<String, GroupSettings> groups,
    @Setting(doc = "Single nodes by id, whose values replace their group's.")
        Map<NodeId, NodeOverrides> nodes) {

  public static final Schema<Settings> SCHEMA = Schema.of(Settings.class);

  public Settings {
    if (control.mode() == null) {
      boolean simulated =
          radios.stream().allMatch(radio -> radio.type() == RadioSettings.Type.SIMULATED);
      control =
          control.withMode(simulated ? ControlSettings.Mode.APPLY : ControlSettings.Mode.OBSERVE);
    }
    if (control.policy().equals(RulesSection.CUSTOM) && rules.custom().isEmpty()) {
      throw new IllegalArgumentException(
          "control.policy: custom needs a list of rules in rules.custom");
    }
    refuseSharedFiles(radios);
    refuseSecondGroups(groups, nodes);
  }

  /**
   * Reads a file, with this process's environment variables.
   *
   * @throws BadInputException with every mistake in the file
   */
  public static Settings read(Path file) {
    return SCHEMA.read(file, System.getenv());
  }

  /** Reads YAML that names no variables. */
  public static Settings parse(String yaml) {
    return SCHEMA.parse(yaml);
  }

  public ControlSettings.Mode mode() {
    return requireNonNull(control.mode());
  }

  /** The group in which this file puts a node. */
  public Optional<String> groupOf(NodeId node) {
    return Optional.ofNullable(nodes.get(node))
        .map(NodeOverrides::group)
        .or(
            () ->
                groups.entrySet().stream()
                    .filter(group -> group.getValue().members().contains(node))
                    .map(Map.Entry::getKey)
                    .findFirst());
  }

  /** The values for one node: the site's, then those of {@code group}, then its own. */
  public NodeProfile profileOf(NodeId node, @Nullable String group) {
    NodeProfile profile =
        new NodeProfile(
            NodeSettings.NONE, targets, battery, alerts, StockProfile.of(stockNodes).with(battery));
    GroupSettings shared = group == null ? null : groups.get(group);
    if (shared != null) {
      profile = profile.with(shared);
    }
    NodeOverrides own = nodes.get(node);
    return own == null ? profile : profile.with(own);
  }

  /** As YAML, with every default filled in and secrets hidden. */
  @Override
  public String toString() {
    return Yaml.print(SCHEMA.toPlain(this));
  }

  private static void refuseSharedFiles(List<RadioSettings> radios) {
    Set<String> ports = new HashSet<>();
    Set<Path> captures = new HashSet<>();
    for (RadioSettings radio : radios) {
      if (radio.port() != null && !ports.add(radio.port())) {
        throw new IllegalArgumentException("radios: two radios have the port " + radio.port());
      }
      if (radio.capture() != null && !captures.add(radio.capture())) {
        throw new IllegalArgumentException("radios: two radios capture to " + radio.capture());
      }
    }
  }

  private static void refuseSecondGroups(
      Map<String, GroupSettings> groups, Map<NodeId, NodeOverrides> nodes) {
    Map<NodeId, String> groupOf = new HashMap<>();
    nodes.forEach((node, own) -> groupOf.compute(node, (id, none) -> own.group()));
    groups.forEach(
        (name, group) -> {
          for (NodeId member : group.members()) {
            String other = groupOf.put(member, name);
            if (other != null && !other.equals(name)) {
              throw new IllegalArgumentException(
                  "groups.%s.members: node %s is already in the group '%s'"
                      .formatted(name, member, other));
            }
          }
        });
  }
}
