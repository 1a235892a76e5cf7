# The whole gateway with no hardware: ./dormouse run --config config/examples/simulated.yaml
data-dir: ../../target/simulated
radios:
  - type: simulated
    scenario: ../scenarios/pipeline.yaml
http:
  listen: 127.0.0.1:8080
