# XBee modules with their factory firmware, each with its battery on a divider at AD0.
gateway: {id: greenhouse}
radios:
  - type: xbee
    port: /dev/ttyUSB0
    baud: 9600
stock-nodes:
  battery: {input: adc0, volts-per-count: 0.004}
alerts:
  battery-low: 2.4V
mqtt:
  url: tcp://127.0.0.1:1883
