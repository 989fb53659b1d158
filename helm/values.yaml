remoteWrite:
  # The store's remote-write endpoint, such as http://mimir-gateway.mimir/api/v1/push. Required,
  # unless config.remote_write lists the stores. It ends up in a ConfigMap, so it may hold no password.
  url: ""
  # The tenant of samples that came with none, unless config.tenant.default gives one. Mimir
  # requires it; empty sends none.
  tenant: anonymous
  # Each Secret is given as {name: ..., key: ...}, and a new value needs no restart.
  bearerTokenSecret: {}
  username: ""
  passwordSecret: {}
  # The certificates that sign the store's, where the JDK's own do not.
  caSecret: {}
  # More keys of its remote_write entry, such as headers, protocol or max_queue_bytes.
  options: {}

# Weir's configuration file; see docs/configuration.md. The chart sets listen, tls, auth, data_dir,
# the ring and the two timeouts below. Unless you set aggregator.takeover_after, it makes that 3m,
# or never where rbac.create is false: see docs/takeover.md.
# Changes to rules and labels are reloaded; others restart the pods.
config: {}
#  drop_labels: [instance, pod, host]
#  rules:
#    - {name: by-service, match: "__name__:http_*", by: [job]}

# See docs/security.md. A tlsSecret names a Secret with tls.crt and tls.key, as cert-manager makes
# them; the other Secrets are given as {name: ..., key: ...}. New contents need no restart.
security:
  senders:
    tlsSecret: ""
    tlsPorts: [otlpGrpc, http, statsdTcp, graphiteTcp]
    # Requires of senders a certificate signed by one of these.
    clientCaSecret: {}
    # For OTLP and remote write. Empty admits all. StatsD and Graphite carry no credentials.
    credentials: []
    #  - {bearerTokenSecret: {name: senders, key: shop}, tenants: [shop]}
    #  - {username: billing, passwordSecret: {name: senders, key: billing}, tenants: [eu, us]}
  # The probes stay open.
  admin:
    tlsSecret: ""
    clientCaSecret: {}
    bearerTokenSecret: {}
  cluster:
    # Whether the aggregators' port asks for a token.
    token: true
    # By default the install makes one and upgrades keep it. Give your own if the manifests come
    # from helm template, as Argo CD's do: that would make a new token each time.
    tokenSecret: {}
    # Mutual TLS. This Secret has ca.crt too.
    tlsSecret: ""
    # The name in that certificate. By default NAME-aggregator.NAMESPACE.svc.
    serverName: ""

# For both tiers. config reads a variable as ${NAME}, so a secret need not be a value.
env: []
envFrom: []

# Added to every object and pod, but to no selector, so they may change later. An object's own
# labels and podLabels win.
commonLabels: {}
# More objects to install with the release. An entry that is a string is rendered as a template, and
# gets no commonLabels.
extraObjects: []

image:
  # No image is published: this is the name that docker build -t weir:0.1.0 gives.
  repository: weir
  # By default the chart's appVersion.
  tag: ""
  # Wins over the tag.
  digest: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# How long a pod may drain after SIGTERM, and how long a handover may take. The pods' grace
# periods follow from these.
shutdownTimeoutSeconds: 30
handoverTimeoutSeconds: 120

router:
  replicas: 2
  autoscaling:
    enabled: false
    minReplicas: 2
    maxReplicas: 10
    targetCPUUtilizationPercentage: 70
  # 0 closes a listener. Before you give TCP the number that UDP has, see docs/operating.md.
  ports:
    otlpGrpc: 4317
    http: 4318
    statsdUdp: 8125
    statsdTcp: 0
    graphiteTcp: 0
  service:
    type: ClusterIP
    # With NodePort or LoadBalancer. Local keeps the sender's address, and saves a hop.
    externalTrafficPolicy: ""
    annotations: {}
  resources:
    requests: {cpu: 500m, memory: 1Gi}
    limits: {memory: 1Gi}
  # Half is left for network buffers. With no CPU limit the JVM would count every core of the node.
  javaOptions: -XX:MaxRAMPercentage=50 -XX:ActiveProcessorCount=4
  disruptionBudget:
    enabled: true
    maxUnavailable: 1
  # By default, spread over nodes and zones as far as the cluster allows. A constraint with no
  # labelSelector gets the tier's.
  topologySpreadConstraints: []
  affinity: {}
  nodeSelector: {}
  tolerations: []
  priorityClassName: ""
  podAnnotations: {}
  podLabels: {}
  env: []
  volumes: []
  volumeMounts: []
  initContainers: []
  sidecars: []

# A router on each node, for that node's pods; see docs/pod-metadata.md. It has router.ports.
nodeRouter:
  enabled: false
  # Scrapes the pods that have the annotation prometheus.io/scrape.
  scrape: true
  # The inputs that get the sending pod's labels: statsd, graphite, otlp.
  enrich: [statsd, graphite]
  # Also opens the ports on the node, for senders that address status.hostIP.
  hostPorts: false
  serviceAccount:
    # By default the release's full name and -node-router.
    name: ""
  resources:
    requests: {cpu: 100m, memory: 512Mi}
    limits: {memory: 512Mi}
  javaOptions: -XX:MaxRAMPercentage=50 -XX:ActiveProcessorCount=2
  affinity: {}
  nodeSelector: {}
  # A pod on a node with no router is not scraped, and cannot send to the node Service.
  tolerations: [{operator: Exists}]
  priorityClassName: ""
  podAnnotations: {}
  podLabels: {}
  env: []
  volumes: []
  volumeMounts: []
  initContainers: []
  sidecars: []

aggregator:
  # Change it at any time: state moves with its slots.
  replicas: 3
  storage:
    # Must hold the log, the hints and the queues: see docs/operating.md. Kubernetes lets neither
    # this nor the class change after the install.
    size: 10Gi
    # The claims' size, once you have grown them.
    resizedTo: ""
    # By default the cluster's default class.
    className: ""
  resources:
    requests: {cpu: 500m, memory: 2Gi}
    limits: {memory: 2Gi}
  # A heap of more than 512 MiB gets G1, whose pauses do not grow with the outputs.
  javaOptions: -XX:MaxRAMPercentage=65 -XX:ActiveProcessorCount=4
  disruptionBudget:
    enabled: true
    maxUnavailable: 1
  topologySpreadConstraints: []
  affinity: {}
  nodeSelector: {}
  tolerations: []
  priorityClassName: ""
  podAnnotations: {}
  podLabels: {}
  env: []
  volumes: []
  volumeMounts: []
  initContainers: []
  sidecars: []

# The query gateway, between Grafana and the store; see docs/gateway.md. Its derived metrics and
# limits go in config.query. It has the certificate and credentials of security.senders.
gateway:
  enabled: false
  # The store's Prometheus API, such as http://mimir-gateway.mimir/prometheus.
  url: ""
  # As in remoteWrite, but for reading.
  bearerTokenSecret: {}
  username: ""
  passwordSecret: {}
  caSecret: {}
  replicas: 2
  # For the record of queries.
  storage:
    size: 1Gi
    className: ""
  resources:
    requests: {cpu: 250m, memory: 1Gi}
    limits: {memory: 1Gi}
  javaOptions: -XX:MaxRAMPercentage=60 -XX:ActiveProcessorCount=4
  disruptionBudget:
    enabled: true
    maxUnavailable: 1
  topologySpreadConstraints: []
  affinity: {}
  nodeSelector: {}
  tolerations: []
  priorityClassName: ""
  podAnnotations: {}
  podLabels: {}
  env: []
  volumes: []
  volumeMounts: []
  initContainers: []
  sidecars: []

podSecurityContext:
  runAsNonRoot: true
  runAsUser: 10001
  runAsGroup: 10001
  fsGroup: 10001
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: {type: RuntimeDefault}

securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}

serviceAccount:
  create: true
  # By default the release's full name.
  name: ""
  annotations: {}

rbac:
  # A Role that can list and watch the aggregators' StatefulSet, and the namespace's pods if there
  # are targets to divide. Node routers may also list and watch the pods that they follow.
  # With takeover on, the Role can get, create and update the namespace's Leases.
  create: true

networkPolicy:
  # Only this release's pods may then reach the aggregators' cluster port.
  enabled: false
  # NetworkPolicy peers that may send metrics. Empty admits all.
  senders: []
  # Peers that may reach the admin port, such as Prometheus. Empty admits this namespace.
  admins: []
  # Peers that may query the gateway, such as Grafana. Empty admits this namespace.
  readers: []

monitoring:
  # These two need the Prometheus Operator.
  serviceMonitor:
    enabled: false
    interval: 30s
    labels: {}
    # With security.admin.tlsSecret. By default its ca.crt, and the name NAME.NAMESPACE.svc.
    tlsConfig: {}
    # The alerts need the labels job and namespace as they are.
    relabelings: []
    metricRelabelings: []
  alerts:
    enabled: false
    # Each alert's runbook_url points into this page. Give the address of your copy.
    runbookUrl: docs/operating.md
    labels: {}
  # A ConfigMap for Grafana's dashboard sidecar.
  dashboard:
    enabled: false
    labels: {grafana_dashboard: "1"}

# Replaces the start of every object's name.
fullnameOverride: ""
# The cluster's DNS suffix.
clusterDomain: cluster.local
