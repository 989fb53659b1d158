# Protects every port.
remoteWrite:
  url: https://mimir.example/api/v1/push
router:
  ports: {statsdUdp: 0, statsdTcp: 8125, graphiteTcp: 2003}
nodeRouter:
  enabled: true
security:
  senders:
    tlsSecret: weir-tls
    clientCaSecret: {name: senders-ca, key: ca.crt}
    tlsPorts: [otlpGrpc, http, statsdTcp]
    credentials:
      - bearerTokenSecret: {name: senders, key: shop}
        tenants: [shop]
      - username: billing
        passwordSecret: {name: senders, key: billing}
  admin:
    tlsSecret: weir-tls
    bearerTokenSecret: {name: admin, key: token}
  cluster:
    tokenSecret: {name: ours, key: cluster}
    tlsSecret: cluster-tls
monitoring:
  serviceMonitor: {enabled: true}
