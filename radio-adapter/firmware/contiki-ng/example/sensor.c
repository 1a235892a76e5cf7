/* A sensor node. Once a minute it sends a running count, and the chip's temperature. */
#include "contiki.h"
#include "dormouse-mac.h"

#define READING_PERIOD (60 * CLOCK_SECOND)

PROCESS(sensor_process, "Sensor");
AUTOSTART_PROCESSES(&sensor_process);

void dormouse_configure(dn_config *config) {
  /* Enough for a frame each way on the serial line of an XBee at its factory rate of 9600 baud. */
  config->answer_wait_ms = 300;
}

static void take_reading(void) {
  static int32_t count;
  dm_measurements chip = dormouse_measure();
  const dm_value values[] = {{"count", {count + 1, 0}},
                             {"temp", {chip.temperature_decicelsius, -1}}};
  dm_reading reading = {.values = values, .count = chip.has & DM_HAS_TEMPERATURE ? 2 : 1};
  if (dormouse_read(&reading)) {
    count++;
  }
}

PROCESS_THREAD(sensor_process, ev, data) {
  static struct etimer timer;
  PROCESS_BEGIN();
  etimer_set(&timer, READING_PERIOD);
  for (;;) {
    PROCESS_WAIT_EVENT_UNTIL(etimer_expired(&timer));
    etimer_reset(&timer);
    take_reading();
  }
  PROCESS_END();
}
