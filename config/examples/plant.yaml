# Two coordinators, both servers, and values that differ by group and by node.
gateway: {id: plant-1}
data-dir: /var/lib/dormouse

radios:
  - type: spinel
    port: /dev/ttyACM0
  - type: xbee
    port: tcp://annex.example.net:2000

control: {policy: auto, mode: apply}
targets: {latency-p95: 30s, delivery: 99%}
alerts: {battery-low: 20%}

influx:
  url: https://influx.example.net:8086
  database: dormouse
  token: ${INFLUX_TOKEN}
mqtt:
  url: ssl://broker.example.net:8883
  username: plant-1
  password: ${MQTT_PASSWORD}
  commands: true
http:
  listen: 127.0.0.1:8080
  token: ${DORMOUSE_TOKEN}

groups:
  cold-store:
    members: [0010, 0011, 0012]
    targets: {latency-p95: 5s}
    alerts: {battery-low: 30%}

nodes:
  002a:
    name: Boiler room
    pin: {duty_percent: 5}
