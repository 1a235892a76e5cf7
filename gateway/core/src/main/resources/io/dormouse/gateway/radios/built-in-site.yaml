# The site of the demo, and of a simulated radio that names no scenario. Its schedules turn over
# in a second, where a real site's take minutes, so that there is something to watch.
duration: 1h
radio: {base: cc2420, superframe: 1s, sync-every: 2, discover-every: 600, discover-for: 2}
sink: always-on
battery: 27kJ
boot: {spread: 2s}
topology: {kind: grid, rows: 4, columns: 4, spacing: 20m, range: 30m, carrier-sense: 45m}
link-loss: 5%
mac: {duty: 14%}
traffic:
  - {from: all, every: 30s}
  - {from: [11, 14, 15], every: 1s, between: [22s, 36s]}
batteries:
  - {nodes: 7, charge: 12%}
  - {nodes: [5, 9], charge: 55%}
