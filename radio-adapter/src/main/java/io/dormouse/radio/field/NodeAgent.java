package io.dormouse.radio.field;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.analytics.model.NodeSettings;
import io.dormouse.analytics.model.Range;
import io.dormouse.analytics.model.Reading;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The node's half of the field protocol, from one boot to the next. The C agent does the same in
 * firmware.
 */
public final class NodeAgent {
  /** No burst of parts is longer, so a header is sized for a frame number this far ahead. */
  private static final int LONGEST_BURST = 32;

  /** A poll costs about one listen window, so polling adds a fiftieth to idle listening. */
  private static final int WINDOWS_PER_POLL = 50;

  private static final Range<Duration> POLL_PERIOD =
      new Range<>(Duration.ofSeconds(10), Duration.ofMinutes(5));
  private static final int ASKABLE =
      FieldType.bit(FieldType.REPORT)
          | FieldType.bit(FieldType.CAPABILITIES)
          | FieldType.bit(FieldType.SETTINGS)
          | FieldType.bit(FieldType.NEIGHBOURHOOD);

  private final NodeId id;
  private final NodeKey key;
  private final NodePlatform platform;
  private final Scheduler scheduler;
  private final Signer signer = new Signer();
  private final NodeStore store;
  private final SettingsKeeper settingsKeeper;
  private final Reporter reporter;
  private final Map<Integer, NodeId> childrenByNickname = new HashMap<>();
  private Document.Assembly command = new Document.Assembly();
  private long nextNumber;
  private long floor;
  private boolean floorTold;
  private boolean running;
  private Duration sentUpAt = Duration.ZERO;
  private Scheduler.Timer poll = Scheduler.Timer.NONE;

  /**
   * Boots: loads the platform's stored state and counts the boot in it.
   *
   * @param defaults the settings that the node was built with
   */
  public NodeAgent(
      NodeId id,
      NodeKey key,
      Capabilities capabilities,
      NodeSettings defaults,
      NodePlatform platform,
      Scheduler scheduler) {
    this.id = id;
    this.key = key;
    this.platform = platform;
    this.scheduler = scheduler;
    store = new NodeStore(platform, scheduler);
    Wiring wiring = new Wiring();
    settingsKeeper = new SettingsKeeper(capabilities, defaults, platform, scheduler, store, wiring);
    reporter = new Reporter(id, capabilities, platform, scheduler, settingsKeeper, wiring);
  }

  /** Applies the stored settings, and starts to report. Without it, only readings travel. */
  public void start() {
    running = true;
    platform.apply(settings());
    reporter.start();
    pollIfSilent();
  }

  /** Cancels every timer, as a power cut would. */
  public void stop() {
    running = false;
    poll.cancel();
    reporter.stop();
    settingsKeeper.stop();
    store.stop();
  }

  public NodeSettings settings() {
    return settingsKeeper.inForce().settings();
  }

  /** Sends values that were taken just now. They must fit in one frame. */
  public void read(List<Reading.Value> values, boolean critical) {
    reporter.read(values, critical);
  }

  /** Says that the parent, the hop count or the schedules have changed. */
  public void changed() {
    reporter.changed();
  }

  /** Takes a frame that was addressed to this node, and forwards it, obeys it or drops it. */
  public void receive(NodeId neighbour, byte[] payload) {
    try {
      Frame frame = Frame.parse(payload);
      if (!Frame.hasLinkTag(payload, signer, key.link())) {
        return;
      }
      if (!frame.has(Frame.DOWN)) {
        forwardUp(neighbour, frame);
      } else if (frame.hops() > 0) {
        forwardDown(frame);
      } else if (running && frame.isSealedBy(key.own(), signer)) {
        open(frame);
      }
    } catch (MalformedException e) {
      return; // A node has nobody to complain to.
    }
  }

  private void forwardUp(NodeId child, Frame frame) {
    if (child.extended()) {
      childrenByNickname.put(SourceRoute.nickname(child), child);
    }
    if (frame.hops() < Frame.MAX_HOPS) {
      sendUp(frame.relayed());
    }
  }

  private void forwardDown(Frame frame) {
    SourceRoute.Hop next = frame.route().steps().get(0);
    NodeId child = next.id() == null ? childrenByNickname.get(next.nickname()) : next.id();
    if (child != null) {
      platform.sendDown(child, new Packet(frame.relayed(), signer, key.link()));
    }
  }

  private void open(Frame frame) {
    WireReader in = frame.message();
    long boot = in.number();
    long number = in.number();
    if (boot > store.boot()) {
      renumber(boot);
    } else if (boot == store.boot() && number > floor) {
      floor = number;
      floorTold = false;
      obey(in, frame.transit());
    } else if (boot < store.boot() || number < floor) {
      // A replay, or a gateway that has lost count. Only the first is worth a frame of its own.
      reporter.mentionFloor(floor);
      if (!floorTold) {
        floorTold = true;
        reporter.tell(0);
      }
    }
  }

  private void obey(WireReader in, Duration transit) {
    while (in.hasMore()) {
      WireReader.Field field = in.field();
      WireReader value = field.value();
      switch (field.type()) {
        case FieldType.COMMAND ->
            command
                .add(new Document.Part(value))
                .ifPresent(
                    whole ->
                        settingsKeeper.command(VersionedSettings.read(whole.reader()), transit));
        case FieldType.ASK -> reporter.tell((int) value.number() & ASKABLE);
        case FieldType.KEEP -> settingsKeeper.keep(value.u16());
        case FieldType.HEARD -> {
          if (value.number() >= nextNumber) {
            renumber(store.boot());
          }
        }
        default -> {}
      }
    }
  }

  /** The gateway has heard numbers that this node has yet to use, so its flash was erased. */
  private void renumber(long spentBoot) {
    store.bootAfter(spentBoot);
    nextNumber = 0;
    floor = 0;
    command = new Document.Assembly();
    reporter.greet();
    reporter.tell(0);
  }

  private void sendUp(Frame frame) {
    sentUpAt = scheduler.uptime();
    platform.sendUp(new Packet(frame, signer, key.link()));
  }

  /** The gateway can speak to a first hop only just after hearing it. */
  private void pollIfSilent() {
    Duration period = POLL_PERIOD.clamp(settingsKeeper.wakePeriod().multipliedBy(WINDOWS_PER_POLL));
    Duration left = period.minus(scheduler.uptime().minus(sentUpAt));
    boolean silent = left.compareTo(Duration.ZERO) <= 0;
    poll = scheduler.schedule(silent ? period : left, this::pollIfSilent);
    NodePlatform.Uplink uplink = silent ? platform.uplink() : null;
    if (uplink != null && uplink.hops() == 1) {
      platform.poll();
    }
  }

  private WireWriter header(NodeId parent, long number) {
    return new WireWriter().address(id).address(parent).number(store.boot()).number(number);
  }

  private final class Wiring implements SettingsKeeper.Listener, Reporter.Outlet {
    @Override
    public void onRetuned() {
      reporter.retuned();
    }

    @Override
    public void onSettingsDue() {
      reporter.tell(FieldType.bit(FieldType.SETTINGS));
    }

    @Override
    public int headerBytes(NodeId parent) {
      return header(parent, nextNumber + LONGEST_BURST).size();
    }

    @Override
    public void send(NodeId parent, int flags, byte[] fields) {
      byte[] message = header(parent, nextNumber++).bytes(fields).toBytes();
      sendUp(Frame.seal(flags, SourceRoute.NONE, message, signer, key.own()));
    }
  }
}
