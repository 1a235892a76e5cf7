# As ddc.yaml, but the nodes boot apart, so that there are schedules for UDDC-MAC to unify.
duration: 2h
warmup: 1h
radio: ns2-smac
sink: always-on
battery: 10kJ
boot: {spread: 2min}
topology: {kind: chain, nodes: 5, spacing: 200m, range: 250m, carrier-sense: 250m}
mac: {duty: 10%}
traffic:
  - {from: farthest, every: 4s, between: [50s, 2h]}
targets: {latency-p95: 10s, delivery: 99%}
