# Turns on every optional part.
remoteWrite:
  url: https://mimir.example/api/v1/push
  bearerTokenSecret: {name: mimir, key: token}
  caSecret: {name: mimir-ca, key: ca.crt}
  options:
    max_queue_bytes: 3GiB
    headers: {X-Team: "a: b # c"}
config:
  external_labels: {cluster: "${CLUSTER:test}"}
  limits: {max_input_series: 20000000}
  aggregator: {shards: 2}
  remote_write:
    - url: http://second.example/api/v1/write
  rules:
    - name: by-service
      match: "__name__:http_* env:!test"
      by: [service]
      metric_name: "{{ .MetricName }}:by_service"
    - {name: look-closer, match: "service:cart", action: raw, until: 2099-01-05T00:00:00Z}
env:
  - {name: CLUSTER, value: eu}
envFrom:
  - secretRef: {name: weir-env}
commonLabels: {cost-centre: "0042"}
extraObjects:
  - {apiVersion: v1, kind: ConfigMap, metadata: {name: plain}, data: {text: "{{ $labels.job }}"}}
  - |
    apiVersion: v1
    kind: ConfigMap
    metadata: {name: {{ .Release.Name }}-templated}
image:
  repository: registry.example/weir
  digest: sha256:0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef
  pullSecrets: [pull]
handoverTimeoutSeconds: 600
router:
  autoscaling: {enabled: true}
  ports: {statsdTcp: 8125, graphiteTcp: 2003}
  service:
    type: LoadBalancer
    externalTrafficPolicy: Local
    annotations: {example.com/internal: "true"}
  disruptionBudget: {maxUnavailable: 25%}
  podLabels: {team: metrics}
  sidecars:
    - name: proxy
      image: registry.example/proxy
      securityContext: &restricted {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
  podAnnotations: {example.com/owner: metrics}
aggregator:
  replicas: 12
  storage: {size: 50Gi, className: fast}
  nodeSelector: {pool: metrics}
  priorityClassName: high
  initContainers:
    - {name: restore, image: registry.example/restore, securityContext: *restricted}
  tolerations:
    - {key: dedicated, operator: Exists}
  topologySpreadConstraints:
    - {topologyKey: rack, maxSkew: 2, whenUnsatisfiable: DoNotSchedule}
  volumes:
    - {name: ca, secret: {secretName: ca}}
  volumeMounts:
    - {name: ca, mountPath: /etc/ca}
serviceAccount:
  name: metrics
  annotations: {example.com/role: weir}
networkPolicy:
  enabled: true
  senders:
    - namespaceSelector: {matchLabels: {metrics: "on"}}
monitoring:
  serviceMonitor:
    enabled: true
    labels: {release: prometheus}
    relabelings: [{sourceLabels: [__meta_kubernetes_pod_node_name], targetLabel: node}]
    metricRelabelings: [{sourceLabels: [__name__], regex: weir_usage_.*, action: drop}]
  alerts: {enabled: true, runbookUrl: https://docs.example/weir/operating}
  dashboard: {enabled: true}
