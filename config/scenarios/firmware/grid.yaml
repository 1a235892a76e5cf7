# A 5 × 5 grid that is switched on over ten minutes, so that several schedules form.
duration: 2h
radio: {base: cc2420, clock-drift: 20ppm, retry-limit: 8, queue: 16}
boot: {spread: 10min}
topology: {kind: grid, rows: 5, columns: 5, spacing: 30m, range: 35m, carrier-sense: 50m}
link-loss: 10%
mac: {duty: 2%}
traffic:
  - {from: all, every: 2min}
