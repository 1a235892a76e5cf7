package io.dormouse.analytics.auto;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.MeshNodes;
import io.dormouse.analytics.model.MeshTraits;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.policy.Plan;
import io.dormouse.analytics.policy.Proposal;
import java.util.Optional;
import java.util.function.Consumer;

/** Gives a DigiMesh network the longest cycle that the strictest latency target in it allows. */
final class MeshCyclePlanner {
  private MeshCyclePlanner() {}

  static void plan(PlanInput input, Consumer<Proposal> out, Consumer<Plan.Remark> remarks) {
    MeshNodes nodes = new MeshNodes(input.fleet());
    Optional<String> barred = nodes.whyCycleIsNotTuned();
    if (barred.isPresent()) {
      nodes
          .all()
          .forEach(node -> remarks.accept(new Plan.Remark(node.id(), Auto.NAME, barred.get())));
      return;
    }
    // One member speaks for all, since what is desired of it is desired of each.
    Node node =
        nodes.all().stream()
            .filter(member -> member.settled() && !input.absent().contains(member.id()))
            .findFirst()
            .orElse(null);
    MeshTraits mesh = node == null ? null : node.capabilities().mesh();
    if (node == null || mesh == null || !input.allows(Knob.DUTY)) {
      return;
    }
    DutyCycle wanted = nodes.leastDuty(mesh);
    if (!mesh.cycle().at(wanted).equals(mesh.cycle())) {
      out.accept(
          new Proposal(
              node.id(),
              NodeSettings.of(Knob.DUTY, wanted),
              Auto.NAME,
              "the latency targets allow the network a cycle of up to %s; it was %s"
                  .formatted(
                      Durations.describe(nodes.longestPeriod()),
                      Durations.describe(mesh.cycle().period()))));
    }
  }
}
