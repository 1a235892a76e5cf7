# Schedule unification on 25 nodes that boot apart, and so form virtual clusters.
duration: 2h
radio: cc2420
sink: always-on
boot: {spread: 10min}
topology: {kind: grid, rows: 5, columns: 5, spacing: 20m, range: 30m, carrier-sense: 45m}
link-loss: 5%
mac: {duty: 20%}
traffic:
  - {from: all, every: 1h}
