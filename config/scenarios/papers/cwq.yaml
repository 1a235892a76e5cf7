# CWQ-SMAC: six nodes on a hexagon of 166 m sides, with three flows at the paper's best interval.
# Its flows cross to the other three nodes. A gateway has one sink, so ours all end there.
duration: 1200s
warmup: 200s
radio: ns2-smac
sink: always-on
battery: 1000J
boot: together
topology: {kind: links, file: hexagon.txt}
mac: {duty: 10%, contention-window: 63, sync-contention-window: 31}
traffic:
  - {from: [2, 3, 4], every: 1.5s, between: [200s, 1200s]}
targets: {latency-p95: 10s, delivery: 99%}
