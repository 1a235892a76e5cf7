package io.dormouse.gateway.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.gateway.json.Json;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class BatteryChangesCsvTest {
  @Test
  void namesAndIdsStayTextInASpreadsheet() {
    Map<String, Object> change =
        Map.of(
            "node", "0010", "name", "=SUM(A1), \"east\"", "group", "Kühlhaus", "days_left", 12.5);

    assertThat(BatteryChangesCsv.of(Json.toTree(List.of(change))).lines())
        .containsExactly(
            "\uFEFFchange_by,node,name,group,empty_at,days_left,days_left_low,days_left_high",
            ",\"'0010\",\"'=SUM(A1), \"\"east\"\"\",\"Kühlhaus\",,12.5,,");
  }
}
