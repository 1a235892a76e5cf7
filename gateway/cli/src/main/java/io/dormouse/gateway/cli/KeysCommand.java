package io.dormouse.gateway.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.BadInputException;
import io.dormouse.config.schema.Secret;
import io.dormouse.config.settings.Settings;
import io.dormouse.radio.field.SiteKey;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "keys",
    description = "Makes a site key, or derives the keys to program into nodes.",
    subcommands = {KeysCommand.Site.class, KeysCommand.Nodes.class})
final class KeysCommand {

  @Command(name = "site", description = "Prints a new random key for security.site-key.")
  static final class Site implements Callable<Integer> {
    @Spec private CommandSpec spec;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Override
    public Integer call() {
      String key = SiteKey.generate().toHex();
      spec.commandLine()
          .getOut()
          .println(json ? new ObjectMapper().createObjectNode().put("site_key", key) : key);
      return 0;
    }
  }

  // The site key is never an argument: other users can read a command line.
  @Command(name = "node", description = "Prints each node's id and its 64-digit key.")
  static final class Nodes implements Callable<Integer> {
    @Spec private CommandSpec spec;

    @Option(
        names = "--config",
        required = true,
        paramLabel = "FILE",
        description = "The settings file that holds the site key.")
    private Path config;

    @Parameters(arity = "1..*", paramLabel = "ID", description = "4 or 16 hex digits.")
    private List<String> ids;

    @Option(names = "--json", description = "Print a line of JSON for each node.")
    private boolean json;

    @Override
    public Integer call() {
      List<NodeId> nodes = ids.stream().map(Nodes::parse).toList();
      Secret secret = Settings.read(config).security().siteKey();
      if (secret == null) {
        throw new BadInputException(
            config + " has no security.site-key; make one with 'dormouse keys site'");
      }
      SiteKey siteKey = SiteKey.parse(secret.reveal());
      ObjectMapper mapper = new ObjectMapper();
      for (NodeId node : nodes) {
        String key = siteKey.nodeKey(node).toHex();
        spec.commandLine()
            .getOut()
            .println(
                json
                    ? mapper.createObjectNode().put("node", node.toString()).put("key", key)
                    : node + " " + key);
      }
      return 0;
    }

    private static NodeId parse(String id) {
      try {
        return NodeId.parse(id);
      } catch (IllegalArgumentException e) {
        throw new BadInputException(requireNonNull(e.getMessage()));
      }
    }
  }
}
