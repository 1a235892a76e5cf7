# Schedule unification on 400 nodes that boot apart, and so form virtual clusters.
duration: 6h
radio: cc2420
sink: always-on
boot: {spread: 10min}
topology: {kind: grid, rows: 20, columns: 20, spacing: 20m, range: 30m, carrier-sense: 45m}
link-loss: 5%
mac: {duty: 20%}
traffic:
  - {from: all, every: 1h}
