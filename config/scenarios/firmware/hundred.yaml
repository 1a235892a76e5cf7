# A hundred nodes for a day.
duration: 24h
warmup: 1h
radio: {base: cc2420, clock-drift: 20ppm, retry-limit: 8, queue: 16}
boot: {spread: 10min}
topology: {kind: random, nodes: 101, side: 160m, range: 35m, carrier-sense: 50m}
link-loss: 10%
mac: {duty: 2%}
traffic:
  - {from: all, every: 5min, critical: 2%}
