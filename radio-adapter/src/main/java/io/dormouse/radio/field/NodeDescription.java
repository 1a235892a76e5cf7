package io.dormouse.radio.field;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.radio.FieldListener;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a node has said of itself since it booted. It joins parts into whole events, which go to the
 * listener of the radio that has heard the last part.
 */
final class NodeDescription {
  private static final long NEVER = -1;
  private static final int UNKNOWN = -1;

  private final NodeId node;
  private final Map<Integer, Document.Assembly> assemblies = new HashMap<>(0);
  private boolean greeted;
  private int settingsDigest = UNKNOWN;
  private int settingsVersion;
  private Document neighbourhood = Neighbourhood.NONE.toDocument();
  private @Nullable VersionedSettings heldSettings;
  private @Nullable ReportField heldReport;
  // Frame numbers, so that a late frame cannot undo a later one.
  private long settingsAt = NEVER;
  private long settingsDoubtedAt = NEVER;
  private long neighbourhoodAt = NEVER;
  private long reportAt = NEVER;

  NodeDescription(NodeId node) {
    this.node = node;
  }

  /** The mask of what to ask the node for. */
  int lacking() {
    boolean doubted = settingsDigest == UNKNOWN || settingsDoubtedAt > settingsAt;
    return (greeted ? 0 : FieldType.bit(FieldType.CAPABILITIES))
        | (greeted || reportAt != NEVER ? 0 : FieldType.bit(FieldType.REPORT))
        | (doubted ? FieldType.bit(FieldType.SETTINGS) : 0)
        | (heldReport == null ? 0 : FieldType.bit(FieldType.NEIGHBOURHOOD));
  }

  void add(Message.Piece piece, long number, FieldListener listener) {
    Optional<Document> whole =
        assemblies.computeIfAbsent(piece.type(), type -> new Document.Assembly()).add(piece.part());
    if (whole.isPresent()) {
      assemblies.remove(piece.type());
      switch (piece.type()) {
        case FieldType.CAPABILITIES ->
            hello(CapabilitiesCodec.read(whole.get().reader()), listener);
        case FieldType.SETTINGS -> settings(whole.get(), number, listener);
        default -> neighbourhood(whole.get(), number, listener);
      }
    }
  }

  /** A report whose neighbourhood is missing waits for it, or for the next report. */
  void add(ReportField field, long number, FieldListener listener) {
    if (number < reportAt) {
      return;
    }
    reportAt = number;
    releaseReport(listener);
    mention(field.settingsDigest(), number);
    if (field.report().settingsVersion() != settingsVersion) {
      settingsDoubtedAt = Math.max(settingsDoubtedAt, number);
    }
    heldReport = field;
    if (field.neighbourhoodDigest() == neighbourhood.digest() || number < neighbourhoodAt) {
      releaseReport(listener);
    }
  }

  /** Whether the frame with this number gave the listener settings of this version. */
  boolean statedIn(long number, int version) {
    return greeted && settingsAt == number && settingsVersion == version;
  }

  /** The node has named its settings by their digest. */
  void mention(int digest, long number) {
    if (digest != settingsDigest) {
      settingsDoubtedAt = Math.max(settingsDoubtedAt, number);
    }
  }

  /** Passes on a report that is still waiting, with the last neighbourhood known. */
  void releaseReport(FieldListener listener) {
    ReportField field = heldReport;
    if (field != null) {
      heldReport = null;
      listener.onReport(node, field.with(Neighbourhood.read(neighbourhood.reader())));
    }
  }

  private void hello(Capabilities capabilities, FieldListener listener) {
    if (greeted) {
      return;
    }
    greeted = true;
    listener.onHello(node, capabilities);
    releaseSettings(listener);
  }

  private void settings(Document document, long number, FieldListener listener) {
    if (number > settingsAt) {
      heldSettings = VersionedSettings.read(document.reader());
      settingsAt = number;
      settingsDigest = document.digest();
      settingsVersion = heldSettings.version();
      releaseSettings(listener);
    }
  }

  private void releaseSettings(FieldListener listener) {
    VersionedSettings stated = heldSettings;
    if (greeted && stated != null) {
      heldSettings = null;
      listener.onSettings(node, stated.version(), stated.settings(), stated.refused());
    }
  }

  private void neighbourhood(Document document, long number, FieldListener listener) {
    if (number > neighbourhoodAt) {
      Neighbourhood.read(document.reader()); // Refuses a malformed one before it is kept.
      neighbourhood = document;
      neighbourhoodAt = number;
    }
    if (number > reportAt
        || (heldReport != null && heldReport.neighbourhoodDigest() == neighbourhood.digest())) {
      releaseReport(listener);
    }
  }

  /** Stores enough that a restarted gateway need not ask every node again. */
  void write(WireWriter out) {
    out.u8(greeted ? 1 : 0).signed(greeted ? settingsDigest : UNKNOWN).number(settingsVersion);
    out.bytes(neighbourhood.reader().rest());
  }

  void restore(WireReader in) {
    greeted = in.u8() != 0;
    settingsDigest = in.signed();
    settingsVersion = in.count();
    neighbourhood = Neighbourhood.read(in).toDocument();
  }
}
