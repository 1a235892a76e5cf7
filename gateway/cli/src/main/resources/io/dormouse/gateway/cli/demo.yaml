# What stays the same throughout the demo. DemoCommand adds the policy, the servers and a folder.
gateway: {id: demo}
radios: [{type: simulated}]
targets: {latency-p95: 10s}
# The paper's constants suit a 20 kbit/s radio and a patient observer.
rules:
  ddc-duty: {delay-low: 200ms, delay-high: 400ms, small-step: 4%, large-step: 8%, duty-min: 22%}
  unify: {settle: 3s}
groups:
  presses: {members: ["0003", "0007", "000b"]}
nodes:
  "0001": {name: Loading bay}
  "0003": {name: Press 1}
  "0005": {name: Corridor}
  "0007": {name: Press 2}
  "0008": {name: Cold store}
  "000b": {name: Press 3}
