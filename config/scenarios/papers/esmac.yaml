# ESMAC: ten nodes on a grid, whose 1 W radios use up much of their batteries during the run.
# The paper sweeps the duty cycle from 20 % to 100 %. It gives no traffic, so the load is ours.
duration: 700s
warmup: 200s
radio: {base: ns2-smac, transmit: [{dbm: 23, draw: 1W}], receive: 1W, idle: 1W, sleep: 0.1mW}
sink: always-on
battery: 1000J
boot: together
topology: {kind: grid, rows: 2, columns: 5, spacing: 200m, range: 250m, carrier-sense: 250m}
mac: {duty: 60%}
traffic:
  - {from: all, every: 20s, between: [200s, 700s]}
targets: {latency-p95: 10s, delivery: 99%}
