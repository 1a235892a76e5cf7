# DDC-MAC and UDDC-MAC: one source at the far end of a five-node chain.
# The paper's two loads are a packet every 4 s, as here, and every 0.6 s (load 6.667).
duration: 2h
warmup: 1h
radio: ns2-smac
sink: always-on
battery: 10kJ
boot: together
topology: {kind: chain, nodes: 5, spacing: 200m, range: 250m, carrier-sense: 250m}
mac: {duty: 10%}
traffic:
  - {from: farthest, every: 4s, between: [50s, 2h]}
targets: {latency-p95: 10s, delivery: 99%}
