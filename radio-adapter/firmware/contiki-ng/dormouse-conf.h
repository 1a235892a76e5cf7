/* How Contiki-NG itself must be configured. Every file of the build begins with these macros. */
#define NETSTACK_CONF_MAC dormouse_mac_driver

/* The CC2538 runs at full speed, so that it answers in time, and sleeps in power mode 2. */
#define SYS_CTRL_CONF_SYS_DIV SYS_CTRL_CLOCK_CTRL_SYS_DIV_32MHZ
#define LPM_CONF_MAX_PM 2

/* Its store has the two pages before the last, which holds the boot loader's settings. */
#define FLASH_CONF_FW_SIZE                                                                         \
  (CC2538_DEV_FLASH_ADDR + CC2538_DEV_FLASH_SIZE - 3 * FLASH_PAGE_SIZE - FLASH_FW_ADDR)

/* Cooja would add two milliseconds to every frame. */
#define COOJA_CONF_SIMULATE_TURNAROUND 0

/* This check would read all the free memory every ten seconds, and make the MAC late. */
#define STACK_CHECK_CONF_PERIODIC_CHECKS 0
