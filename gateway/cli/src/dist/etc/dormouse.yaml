# Dormouse's settings. Upgrades keep this file.
# Every key is described in /usr/lib/dormouse/docs/settings.md.
# After a change: sudo systemctl reload dormouse
version: 1

gateway:
  id: gateway                # names this gateway in MQTT topics and InfluxDB tags

data-dir: /var/lib/dormouse  # the only folder in which the service may keep anything

# "dormouse doctor" lists the serial ports. Prefer a name in /dev/serial/by-id.
radios:
  - type: xbee               # xbee, spinel or simulated
    port: /dev/ttyUSB0       # or tcp://host:port

control:
  policy: auto
  mode: observe              # observe only proposes; apply sends

# The console and the API. Without a token, one is made in the data folder.
http:
  listen: 127.0.0.1:8080

# Secrets can be set in /etc/dormouse/environment, and named here.
#influx:
#  url: http://127.0.0.1:8086
#  database: dormouse
#  token: ${INFLUX_TOKEN}

#mqtt:
#  url: tcp://127.0.0.1:1883
#  username: dormouse
#  password: ${MQTT_PASSWORD}
#  commands: false           # true lets the broker's clients retune nodes

#alerts:
#  battery-low: 2.4V         # or a share of the charge, such as 20%
