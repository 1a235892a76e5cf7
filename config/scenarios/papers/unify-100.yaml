# Schedule unification on 100 nodes that boot apart, and so form virtual clusters.
duration: 4h
radio: cc2420
sink: always-on
boot: {spread: 10min}
topology: {kind: grid, rows: 10, columns: 10, spacing: 20m, range: 30m, carrier-sense: 45m}
link-loss: 5%
mac: {duty: 20%}
traffic:
  - {from: all, every: 1h}
