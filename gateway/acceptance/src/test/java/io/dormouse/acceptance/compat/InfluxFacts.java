package io.dormouse.acceptance.compat;

import io.dormouse.testbed.Influxd;
import java.util.List;
import java.util.Map;

/** The measurements that a gateway has written, with their tags and their fields' types. */
final class InfluxFacts {
  private InfluxFacts() {}

  static Facts of(Influxd influxd) {
    Facts facts = new Facts();
    for (var measurement : show(influxd, "MEASUREMENTS")) {
      String subject = "InfluxDB " + measurement.get("name");
      String from = " FROM \"" + measurement.get("name") + "\"";
      for (var field : show(influxd, "FIELD KEYS" + from)) {
        facts.add(
            subject + " has the " + field.get("fieldType") + " field " + field.get("fieldKey"));
      }
      for (var tag : show(influxd, "TAG VALUES" + from + " WITH KEY =~ /.*/")) {
        String value = tag.get("key").equals("node") ? "" : "=" + tag.get("value");
        facts.add(subject + " has the tag " + tag.get("key") + value);
      }
    }
    return facts;
  }

  private static List<Map<String, Object>> show(Influxd influxd, String what) {
    return influxd.query(Site.DATABASE, "SHOW " + what);
  }
}
