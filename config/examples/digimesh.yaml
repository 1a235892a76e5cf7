# A DigiMesh network in synchronous sleep, whose cycle follows its weakest battery.
# The gateway's module has SM=7 and SO=5, and the nodes SM=8 and SO=2: see docs/digimesh.md.
gateway: {id: vineyard}
radios:
  - type: xbee
    port: /dev/ttyUSB0
    baud: 9600
control:
  policy: esmac
  mode: observe             # read the proposals first, and then switch to apply
targets:
  latency-p95: 10min        # no policy puts samples further apart than this
stock-nodes:
  battery: {input: adc0, volts-per-count: 0.004}
  mesh:
    tune-cycle: true        # without it, only an operator changes the cycle
    longest-sleep: 10min
