# The site of the demo, and of a simulated radio that names no scenario.
duration: 1h
radio: cc2420
sink: always-on
battery: 27kJ
boot: {spread: 4s}
topology: {kind: grid, rows: 4, columns: 4, spacing: 20m, range: 30m, carrier-sense: 45m}
link-loss: 5%
mac: {duty: 10%}
traffic:
  - {from: all, every: 20s}
batteries:
  - {nodes: 11, charge: 8%}
