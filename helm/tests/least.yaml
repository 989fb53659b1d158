# Turns off every optional part.
config:
  remote_write:
    - url: http://prometheus.example/api/v1/write
router:
  replicas: 1
  ports: {otlpGrpc: 0, statsdUdp: 0}
  disruptionBudget: {enabled: false}
aggregator:
  replicas: 1
  disruptionBudget: {enabled: false}
serviceAccount: {create: false, name: existing}
security:
  cluster: {token: false}
rbac: {create: false}
