# IH-MAC and EP-MAC: 100 nodes with eight neighbours each, 20 kbit/s, 15 %, and 5 % critical traffic.
# The thesis gives the full power of 36 mW; the lower levels are ours. It does not say how many nodes
# send, so here a tenth do: load 1 is its longest interval, 10 s.
duration: 5h
warmup: 4h
radio:
  base: ns2-smac
  transmit: [{dbm: -10, draw: 21mW}, {dbm: -5, draw: 27mW}, {dbm: -2, draw: 32mW}, {dbm: 0, draw: 36mW}]
  receive: 14.4mW
  idle: 14.4mW
  sleep: 15uW
  sensitivity: -95dBm
sink: always-on
battery: 1000J
boot: together
topology: {kind: grid, rows: 10, columns: 10, spacing: 10m, range: 19m, carrier-sense: 19m}
mac: {duty: 15%}
traffic:
  - {from: 10%, every: 10s, critical: 5%, between: [2h, 5h]}
targets: {latency-p95: 60s, delivery: 99%}
