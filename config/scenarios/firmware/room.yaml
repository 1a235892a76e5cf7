# Eight nodes with room to spare in time and in signal, two of them on weak batteries.
duration: 1h
warmup: 30min
radio: {base: cc2420, clock-drift: 20ppm, retry-limit: 8, queue: 16}
topology: {kind: grid, rows: 3, columns: 3, spacing: 20m, range: 35m, carrier-sense: 50m}
link-loss: 10%
mac: {duty: 4%}
batteries: [{nodes: [4, 5], charge: 30%}]
traffic:
  - {from: all, every: 30s, critical: 5%}
