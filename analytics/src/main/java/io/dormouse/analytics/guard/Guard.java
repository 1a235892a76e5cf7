package io.dormouse.analytics.guard;

import io.dormouse.analytics.model.Durations;
import io.dormouse.analytics.model.DutyCycle;
import io.dormouse.analytics.model.Fleet;
import io.dormouse.analytics.model.Knob;
import io.dormouse.analytics.model.MeshNodes;
import io.dormouse.analytics.model.MeshTraits;
import io.dormouse.analytics.model.Node;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.SleepCycle;
import io.dormouse.analytics.policy.Proposal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Holds every change to the site's limits and the node's capabilities, and refuses what would
 * strand a node. A check costs no more than a walk along the node's route.
 */
public final class Guard {
  private final Limits limits;

  public Guard(Limits limits) {
    this.limits = limits;
  }

  /**
   * Judges a policy's proposals, in order. Values are brought into range; pinned knobs and changes
   * too small to repay a command are left out. Each is judged as if those before it were sent, so
   * two that are safe alone cannot make a loop together.
   */
  public List<Verdict> review(List<Proposal> proposals, Fleet fleet) {
    Stranding stranding = new Stranding(fleet, limits);
    List<Verdict> verdicts = new ArrayList<>();
    for (Proposal proposal : proposals) {
      Node node = fleet.nodes().get(proposal.node());
      verdicts.add(
          node == null
              ? new Verdict(proposal, NodeSettings.NONE, List.of("no such node"))
              : review(proposal, node, fleet, stranding));
    }
    return verdicts;
  }

  /**
   * Checks an operator's command, which is taken exactly as given or not at all.
   *
   * @throws IllegalArgumentException naming each field at fault and what it allows
   */
  public void check(Node node, NodeSettings wish, Fleet fleet) {
    List<String> faults = new ArrayList<>();
    Bounds bounds = new Bounds(limits, node.capabilities());
    for (Knob<?> knob : wish.knobs()) {
      fault(knob, wish, node, bounds).ifPresent(fault -> faults.add(knob + ": " + fault));
    }
    if (faults.isEmpty()) {
      new Stranding(fleet, limits).admit(node, wish, faults);
    }
    if (!faults.isEmpty()) {
      throw new IllegalArgumentException(String.join("; ", faults));
    }
  }

  /**
   * Judges a return to what a node ran before. The limits bind only what the gateway chooses, but
   * the field may have changed since, so a return can strand a node too.
   */
  public Verdict reviewUndo(Proposal undo, Fleet fleet) {
    Node node = fleet.nodes().get(undo.node());
    if (node == null) {
      return new Verdict(undo, NodeSettings.NONE, List.of("no such node"));
    }
    List<String> notes = new ArrayList<>();
    NodeSettings back = undo.settings();
    MeshTraits mesh = node.capabilities().mesh();
    DutyCycle duty = back.get(Knob.DUTY).orElse(null);
    // A wake too short to be set again would make the same duty cycle need a longer period.
    if (mesh != null
        && duty != null
        && mesh.cycle().at(duty).period().compareTo(mesh.foundPeriod()) > 0) {
      DutyCycle least = mesh.cycle().leastDutyWithin(mesh.foundPeriod());
      notes.add(
          "%s: %s became %s, to keep the cycle of %s"
              .formatted(Knob.DUTY, duty, least, show(mesh.foundPeriod())));
      back = back.with(Knob.DUTY, least);
    }
    NodeSettings safe = new Stranding(fleet, limits).admit(node, back, notes);
    if (back.has(Knob.PARENT) && !safe.has(Knob.PARENT)) {
      notes.add("the node chooses its own parent instead");
      safe = safe.with(Knob.PARENT, node.id());
    }
    return new Verdict(undo, safe, notes);
  }

  private static <T> Optional<String> fault(
      Knob<T> knob, NodeSettings wish, Node node, Bounds bounds) {
    if (!node.capabilities().supports(knob)) {
      return Optional.of(unsupported(knob, node));
    }
    T value = wish.get(knob).orElseThrow();
    return bounds.nearest(knob, value).filter(value::equals).isPresent()
        ? Optional.empty()
        : Optional.of(
            "node " + node.id() + " allows " + bounds.describe(knob) + ", but got " + show(value));
  }

  private Verdict review(Proposal proposal, Node node, Fleet fleet, Stranding stranding) {
    List<String> notes = new ArrayList<>();
    NodeSettings intended = stranding.intended(node);
    NodeSettings fitted = NodeSettings.NONE;
    NodeSettings wish = holdToMesh(proposal.settings(), node, fleet, notes);
    for (Knob<?> knob : wish.knobs()) {
      fitted = fitted.with(fit(knob, wish, node, intended, notes));
    }
    return new Verdict(proposal, stranding.admit(node, fitted, notes), notes);
  }

  /** The cycle of a mesh is bound by the pins, sketches and latency targets of all its members. */
  private static NodeSettings holdToMesh(
      NodeSettings wish, Node node, Fleet fleet, List<String> notes) {
    MeshTraits mesh = node.capabilities().mesh();
    DutyCycle duty = wish.get(Knob.DUTY).orElse(null);
    if (mesh == null || duty == null) {
      return wish;
    }
    MeshNodes members = new MeshNodes(fleet);
    Optional<String> barred = members.whyCycleIsNotTuned();
    if (barred.isPresent()) {
      notes.add(Knob.DUTY + ": " + barred.get());
      return wish.only(knob -> !knob.equals(Knob.DUTY));
    }
    if (members.allows(duty, mesh)) {
      return wish;
    }
    DutyCycle least = members.leastDuty(mesh);
    notes.add(
        "%s: %s became %s, as the latency targets allow a cycle of %s"
            .formatted(Knob.DUTY, duty, least, show(members.longestPeriod())));
    return wish.with(Knob.DUTY, least);
  }

  private <T> NodeSettings fit(
      Knob<T> knob, NodeSettings wish, Node node, NodeSettings intended, List<String> notes) {
    T value = wish.get(knob).orElseThrow();
    if (node.pinned().has(knob)) {
      notes.add(knob + ": pinned at " + show(node.pinned().get(knob).orElseThrow()));
      return NodeSettings.NONE;
    }
    Optional<String> barred =
        node.capabilities().supports(knob)
            ? node.capabilities().whyNotTuned(knob)
            : Optional.of(unsupported(knob, node));
    if (barred.isPresent()) {
      notes.add(knob + ": " + barred.get());
      return NodeSettings.NONE;
    }
    Bounds bounds = new Bounds(limits, node.capabilities());
    T nearest = bounds.nearest(knob, value).orElse(null);
    if (nearest == null) {
      notes.add(knob + ": the node allows " + bounds.describe(knob));
      return NodeSettings.NONE;
    }
    if (!nearest.equals(value)) {
      notes.add(
          "%s: %s became %s, as the node allows %s"
              .formatted(knob, show(value), show(nearest), bounds.describe(knob)));
    }
    T current = intended.get(knob).orElse(null);
    boolean currentIsAllowed =
        current != null && bounds.nearest(knob, current).filter(current::equals).isPresent();
    if (current != null && currentIsAllowed && tooSmall(knob, current, nearest)) {
      notes.add("%s: %s is too near %s to repay a command".formatted(knob, nearest, current));
      return NodeSettings.NONE;
    }
    SleepCycle cycle = node.capabilities().sleepCycle();
    MeshTraits mesh = node.capabilities().mesh();
    if (mesh != null && nearest instanceof DutyCycle duty) {
      notes.add(mesh.describeSamples(mesh.cycle().at(duty)));
    } else if (cycle != null && nearest instanceof DutyCycle duty) {
      notes.add(cycle.withDuty(duty).describeSamples());
    }
    return NodeSettings.of(knob, nearest);
  }

  private boolean tooSmall(Knob<?> knob, Object current, Object next) {
    if (current.equals(next)) {
      return false;
    }
    if (current instanceof DutyCycle from && next instanceof DutyCycle to) {
      return Math.abs(to.ppm() - from.ppm()) < limits.dutyHysteresis() * from.ppm();
    }
    if (current instanceof Integer from && next instanceof Integer to) {
      if (knob.equals(Knob.TX_POWER_DBM)) {
        return to < from && from - to < limits.powerHysteresisDb();
      }
      return Bounds.isWindow(knob) && Math.abs(to - from) < limits.windowHysteresis() * from;
    }
    return false;
  }

  private static String unsupported(Knob<?> knob, Node node) {
    List<Knob<?>> knobs = Knob.ALL.stream().filter(node.capabilities()::supports).toList();
    return knobs.isEmpty()
        ? node.capabilities()
            .whyNotTuned(knob)
            .orElse("node " + node.id() + " has not yet said what it supports")
        : "node " + node.id() + " supports only " + knobs;
  }

  private static String show(Object value) {
    return value instanceof Duration duration ? Durations.describe(duration) : value.toString();
  }
}
