# NCD's wireless temperature and humidity sensor (type 1), heard through NCD's USB modem or another
# XBee on the sensors' network. The places and factors are those of ncd-io/node-red-enterprise-sensors.
radios:
  - type: xbee
    port: /dev/ttyUSB0
    baud: 115200
stock-nodes:
  payload:
    format: binary
    layouts:
      # Sensor data. Bytes 6 and 7 are the sensor's type, so another model is not misread.
      - starts-with: 7f ?? ?? ?? ?? ?? 00 01
        fields:
          - {channel: battery, at: 3, type: u16be, per-count: 0.00322, unit: V}
          - {channel: humidity, at: 9, type: u16be, per-count: 0.01, unit: "%"}
          - {channel: temperature, at: 11, type: i16be, per-count: 0.01, unit: °C}
      # Sent at power-up. It holds no reading.
      - starts-with: 7a
  battery: {input: battery}
alerts:
  battery-low: 2.6V
http:
  listen: 127.0.0.1:8080
