/* A Dormouse node as Contiki-NG's MAC driver. docs/firmware.md is the guide.
 *
 * Call these from a process, never from an interrupt. */
#ifndef DORMOUSE_MAC_H
#define DORMOUSE_MAC_H

#include "dormouse_node.h"

/* As dn_read. False too while the node is off the air. */
bool dormouse_read(const dm_reading *reading);

/* The chip's own temperature and supply voltage, as far as it can measure them. */
dm_measurements dormouse_measure(void);

/* The application supplies this. It may change the config, which comes filled in for the chip,
 * each time that the node starts. */
void dormouse_configure(dn_config *config);

#endif
