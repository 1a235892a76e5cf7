package io.dormouse.analytics.auto;

import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What the links in use say of any link, by how strong its signal is. */
final class LinkQuality {
  /** Until a site has sent anything, three handshakes in four are taken to succeed. */
  private static final LinkRecord ASSUMED = new LinkRecord(6, 4);

  /** The whole site's links count as so many packets among those of one strength. */
  private static final double SITE_WEIGHT = 30;

  /** A node's own record outweighs that of links like it from this many packets on. */
  private static final double PEER_WEIGHT = 200;

  /** Signals this near count as equally strong. */
  private static final int ALIKE_DB = 1;

  /** A plan that counted on a flawless link would be undone by the first collision. */
  private static final double BEST = 0.95;

  private final NavigableMap<Integer, LinkRecord> byRssi = new TreeMap<>();
  private LinkRecord all = ASSUMED;

  void add(@Nullable Integer rssiDbm, LinkRecord link) {
    LinkRecord capped = link.atMost(PEER_WEIGHT);
    all = all.plus(capped);
    if (rssiDbm != null) {
      byRssi.merge(rssiDbm, capped, LinkRecord::plus);
    }
  }

  /** The chance of a handshake over a link with this signal and this record of its own. */
  double success(@Nullable Integer rssiDbm, LinkRecord own) {
    LinkRecord peers = all.atMost(SITE_WEIGHT);
    if (rssiDbm != null) {
      for (LinkRecord alike :
          byRssi.subMap(rssiDbm - ALIKE_DB, true, rssiDbm + ALIKE_DB, true).values()) {
        peers = peers.plus(alike);
      }
    }
    return Math.min(BEST, peers.atMost(PEER_WEIGHT).followedBy(own).success());
  }

  /** Nothing is known of a link that is weaker than all those in use. */
  boolean covers(int rssiDbm) {
    return byRssi.floorKey(rssiDbm) != null;
  }
}
