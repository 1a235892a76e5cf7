# A chain whose last node sends more than its relays pass on in good time.
duration: 2h
warmup: 1h
radio: {base: cc2420, clock-drift: 20ppm, retry-limit: 8, queue: 16}
topology: {kind: chain, nodes: 6, spacing: 30m, range: 35m, carrier-sense: 50m}
link-loss: 10%
mac: {duty: 1%}
traffic:
  - {from: farthest, every: 12s, between: [5min, 2h]}
