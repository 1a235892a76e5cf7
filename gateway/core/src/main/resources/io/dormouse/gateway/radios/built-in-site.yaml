# The site of the demo, and of a simulated radio that names no scenario. Its schedules turn over
# in a second, where a real site's take minutes, so that there is something to watch.
duration: 1h
radio: {base: cc2420, superframe: 1s, sync-every: 1, discover-every: 600, discover-for: 2}
sink: always-on
battery: 250kJ
boot: {spread: 4s}
topology: {kind: grid, rows: 3, columns: 4, spacing: 20m, range: 30m, carrier-sense: 45m}
link-loss: 2%
mac: {duty: 30%, report-period: 4s}
traffic:
  - {from: all, every: 10s}
  - {from: [3, 7, 11], every: 400ms, between: [23s, 30s]}
batteries:
  - {nodes: 8, charge: 18%}
  - {nodes: [2, 9], charge: 60%}
