# What stays the same throughout the demo. DemoCommand adds the policy, the servers and a folder.
gateway: {id: demo}
radios: [{type: simulated}]
targets: {latency-p95: 10s}
# The paper's thresholds suit a 20 kbit/s radio, and this one is twelve times as fast.
rules:
  ddc-duty: {delay-low: 300ms, delay-high: 600ms, utilisation-high: 5%, utilisation-low: 2%, duty-min: 8%}
nodes:
  "0001": {name: Loading bay}
  "0005": {name: Corridor}
  "0007": {name: Cold store}
  "000b": {name: Press 1}
  "000e": {name: Press 2}
  "000f": {name: Compressor}
