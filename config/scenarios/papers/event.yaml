# Adaptation to the type of traffic: periodic readings on a 5 x 5 grid, and events at its far corner.
# The paper runs at 30 % to 50 %. Load 1 is 0.25 periodic packets a second, in all.
duration: 2500s
warmup: 1500s
radio: {base: ns2-smac, transmit: [{dbm: 24, draw: 2W}], receive: 1W, idle: 1W, sleep: 1mW, wake-up: 10ms}
sink: always-on
battery: 10kJ # the paper's 1000 J would not last the run
boot: together
topology: {kind: grid, rows: 5, columns: 5, spacing: 200m, range: 210m, carrier-sense: 210m}
mac: {duty: 30%}
traffic:
  - {from: all, every: 96s, between: [15min, 2500s]}
  - {from: farthest, every: 100s, arrivals: random, critical: 100%, between: [1500s, 2500s]}
targets: {latency-p95: 10s, delivery: 99%}
