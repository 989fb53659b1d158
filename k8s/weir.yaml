# Rendered from helm/ by k8s/render. Set the store's URL and the image before you apply it,
# and make a token of your own for the aggregators' port:
#   kubectl -n weir create secret generic weir-cluster --from-literal=token="$(openssl rand -hex 32)"
---
# Source: weir/templates/disruption.yaml
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: weir-router
  namespace: "weir"
  labels:
    app.kubernetes.io/name: weir
    app.kubernetes.io/instance: "weir"
    app.kubernetes.io/version: "0.1.0"
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: weir
      app.kubernetes.io/instance: "weir"
      app.kubernetes.io/component: router
---
# Source: weir/templates/disruption.yaml
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: weir-aggregator
  namespace: "weir"
  labels:
    app.kubernetes.io/name: weir
    app.kubernetes.io/instance: "weir"
    app.kubernetes.io/version: "0.1.0"
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: weir
      app.kubernetes.io/instance: "weir"
      app.kubernetes.io/component: aggregator
---
# Source: weir/templates/rbac.yaml
apiVersion: v1
kind: ServiceAccount
metadata:
  labels:
    app.kubernetes.io/instance: weir
    app.kubernetes.io/name: weir
    app.kubernetes.io/version: 0.1.0
  name: weir
  namespace: weir
---
# Source: weir/templates/config.yaml
apiVersion: v1
kind: ConfigMap
metadata:
  name: weir
  namespace: "weir"
  labels:
    app.kubernetes.io/name: weir
    app.kubernetes.io/instance: "weir"
    app.kubernetes.io/version: "0.1.0"
data:
  weir.yaml: |
    aggregator:
      handover_timeout: 120s
      shutdown_timeout: 30s
    auth:
      cluster:
        bearer_token_file: /etc/weir-secrets/weir-cluster/token
    data_dir: /var/lib/weir/data
    kubernetes:
      aggregator_address: weir-aggregator-{index}.weir-aggregator.weir.svc.cluster.local:8481
      namespace: weir
      statefulset: weir-aggregator
    listen:
      admin: :8480
      http: :4318
      otlp_grpc: :4317
      statsd_udp: :8125
    remote_write:
    - name: store
      url: http://mimir-gateway.mimir/api/v1/push
    tenant:
      default: anonymous
---
# Source: weir/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: weir
  namespace: "weir"
  labels:
    app.kubernetes.io/name: weir
    app.kubernetes.io/instance: "weir"
    app.kubernetes.io/version: "0.1.0"
rules:
  - apiGroups: [apps]
    resources: [statefulsets]
    resourceNames: [weir-aggregator]
    verbs: [list, watch]
  # One for each aggregator, however many there come to be.
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    verbs: [get, create, update]
---
# Source: weir/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: weir
  namespace: "weir"
  labels:
    app.kubernetes.io/name: weir
    app.kubernetes.io/instance: "weir"
    app.kubernetes.io/version: "0.1.0"
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: weir
subjects:
  - kind: ServiceAccount
    name: "weir"
    namespace: "weir"
---
# Source: weir/templates/services.yaml
apiVersion: v1
kind: Service
metadata:
  name: weir
  namespace: "weir"
  labels:
    app.kubernetes.io/name: weir
    app.kubernetes.io/instance: "weir"
    app.kubernetes.io/version: "0.1.0"
spec:
  type: ClusterIP
  selector:
    app.kubernetes.io/name: weir
    app.kubernetes.io/instance: "weir"
    app.kubernetes.io/component: router
  ports:
    - name: otlp-grpc
      port: 4317
      targetPort: otlp-grpc
      protocol: TCP
      appProtocol: grpc
    - name: http
      port: 4318
      targetPort: http
      protocol: TCP
      appProtocol: http
    - name: statsd-udp
      port: 8125
      targetPort: statsd-udp
      protocol: UDP
---
# Source: weir/templates/services.yaml
# Names every router, for scraping and for senders that balance their own calls.
apiVersion: v1
kind: Service
metadata:
  name: weir-router
  namespace: "weir"
  labels:
    app.kubernetes.io/name: weir
    app.kubernetes.io/instance: "weir"
    app.kubernetes.io/version: "0.1.0"
    app.kubernetes.io/component: router
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: weir
    app.kubernetes.io/instance: "weir"
    app.kubernetes.io/component: router
  ports:
    - {name: admin, port: 8480, targetPort: admin}
    - {name: otlp-grpc, port: 4317, targetPort: otlp-grpc, protocol: TCP}
    - {name: http, port: 4318, targetPort: http, protocol: TCP}
    - {name: statsd-udp, port: 8125, targetPort: statsd-udp, protocol: UDP}
---
# Source: weir/templates/services.yaml
apiVersion: v1
kind: Service
metadata:
  name: weir-aggregator
  namespace: "weir"
  labels:
    app.kubernetes.io/name: weir
    app.kubernetes.io/instance: "weir"
    app.kubernetes.io/version: "0.1.0"
    app.kubernetes.io/component: aggregator
spec:
  clusterIP: None
  # A pod that is handing over is not ready, and its peers must still find it by name.
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: weir
    app.kubernetes.io/instance: "weir"
    app.kubernetes.io/component: aggregator
  ports:
    - {name: admin, port: 8480, targetPort: admin}
    - {name: cluster, port: 8481, targetPort: cluster}
---
# Source: weir/templates/router.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: weir-router
  namespace: "weir"
  labels:
    app.kubernetes.io/name: weir
    app.kubernetes.io/instance: "weir"
    app.kubernetes.io/version: "0.1.0"
spec:
  replicas: 2
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 25%}
  selector:
    matchLabels:
      app.kubernetes.io/name: weir
      app.kubernetes.io/instance: "weir"
      app.kubernetes.io/component: router
  template:
    metadata:
      labels:
        app.kubernetes.io/component: router
        app.kubernetes.io/instance: weir
        app.kubernetes.io/name: weir
      annotations:
        checksum/restart: d75da0ea1358a4c2541537345012f6c540456eb662f435d3793c5ffded92633f
    spec:
      serviceAccountName: "weir"
      automountServiceAccountToken: true
      enableServiceLinks: false
      terminationGracePeriodSeconds: 50
      securityContext:
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        runAsGroup: 10001
        runAsNonRoot: true
        runAsUser: 10001
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - labelSelector:
            matchLabels:
              app.kubernetes.io/component: router
              app.kubernetes.io/instance: weir
              app.kubernetes.io/name: weir
          maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
        - labelSelector:
            matchLabels:
              app.kubernetes.io/component: router
              app.kubernetes.io/instance: weir
              app.kubernetes.io/name: weir
          maxSkew: 1
          topologyKey: topology.kubernetes.io/zone
          whenUnsatisfiable: ScheduleAnyway
      containers:
        - name: router
          image: "weir:0.1.0"
          imagePullPolicy: IfNotPresent
          args: [router, --config, /etc/weir/weir.yaml]
          env:
            - name: WEIR_JAVA_OPTS
              value: "-XX:MaxRAMPercentage=50 -XX:ActiveProcessorCount=4"
            - name: WEIR_TAKEOVER_AFTER
              value: "3m"
          ports:
            - {name: admin, containerPort: 8480, protocol: TCP}
            - {name: otlp-grpc, containerPort: 4317, protocol: TCP}
            - {name: http, containerPort: 4318, protocol: TCP}
            - {name: statsd-udp, containerPort: 8125, protocol: UDP}
          startupProbe:
            httpGet: {path: /-/healthy, port: admin, scheme: HTTP}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 90
          livenessProbe:
            httpGet: {path: /-/healthy, port: admin, scheme: HTTP}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /-/ready, port: admin, scheme: HTTP}
            periodSeconds: 3
            timeoutSeconds: 3
          # Keeps listening until every node has stopped sending here; StatsD is never sent again.
          lifecycle:
            preStop:
              exec:
                command: [sleep, "10"]
          resources:
            limits:
              memory: 1Gi
            requests:
              cpu: 500m
              memory: 1Gi
          securityContext:
            allowPrivilegeEscalation: false
            capabilities:
              drop:
              - ALL
            readOnlyRootFilesystem: true
          terminationMessagePolicy: FallbackToLogsOnError
          volumeMounts:
            # The whole folder: a file mounted by subPath is never updated.
            - {name: config, mountPath: /etc/weir, readOnly: true}
            - {name: data, mountPath: /var/lib/weir}
            - {name: tmp, mountPath: /tmp}
            - {name: secrets, mountPath: /etc/weir-secrets, readOnly: true}
      volumes:
        - name: config
          configMap:
            name: weir
        # Native libraries are unpacked here.
        - name: tmp
          emptyDir: {}
        # Holds the last ring, for a container that restarts while the API server is away.
        - name: data
          emptyDir: {}
        - name: secrets
          projected:
            sources:
              - secret:
                  items:
                  - key: token
                    path: weir-cluster/token
                  name: weir-cluster
---
# Source: weir/templates/aggregator.yaml
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: weir-aggregator
  namespace: "weir"
  labels:
    app.kubernetes.io/name: weir
    app.kubernetes.io/instance: "weir"
    app.kubernetes.io/version: "0.1.0"
spec:
  # Both tiers watch this number: it is the size of the ring.
  replicas: 3
  serviceName: weir-aggregator
  # The ring changes all at once, so its pods have to come and go together.
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      app.kubernetes.io/name: weir
      app.kubernetes.io/instance: "weir"
      app.kubernetes.io/component: aggregator
  template:
    metadata:
      labels:
        app.kubernetes.io/component: aggregator
        app.kubernetes.io/instance: weir
        app.kubernetes.io/name: weir
      annotations:
        checksum/restart: b8067c777aaa1ac74e1603a7a8657237247ad8ecef49e68f88434f6f22612a48
    spec:
      serviceAccountName: "weir"
      automountServiceAccountToken: true
      enableServiceLinks: false
      # A pod that leaves the ring drains, hands over, and then empties its queue.
      terminationGracePeriodSeconds: 210
      securityContext:
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        runAsGroup: 10001
        runAsNonRoot: true
        runAsUser: 10001
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - labelSelector:
            matchLabels:
              app.kubernetes.io/component: aggregator
              app.kubernetes.io/instance: weir
              app.kubernetes.io/name: weir
          maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
        - labelSelector:
            matchLabels:
              app.kubernetes.io/component: aggregator
              app.kubernetes.io/instance: weir
              app.kubernetes.io/name: weir
          maxSkew: 1
          topologyKey: topology.kubernetes.io/zone
          whenUnsatisfiable: ScheduleAnyway
      containers:
        - name: aggregator
          image: "weir:0.1.0"
          imagePullPolicy: IfNotPresent
          args: [aggregator, --config, /etc/weir/weir.yaml]
          env:
            - name: WEIR_JAVA_OPTS
              value: "-XX:MaxRAMPercentage=65 -XX:ActiveProcessorCount=4"
            - name: WEIR_TAKEOVER_AFTER
              value: "3m"
          ports:
            - {name: admin, containerPort: 8480, protocol: TCP}
            - {name: cluster, containerPort: 8481, protocol: TCP}
          startupProbe:
            httpGet: {path: /-/healthy, port: admin, scheme: HTTP}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 90
          livenessProbe:
            httpGet: {path: /-/healthy, port: admin, scheme: HTTP}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /-/ready, port: admin, scheme: HTTP}
            periodSeconds: 3
            timeoutSeconds: 3
            # Lets a restarted pod collect its hints before a rollout stops the next. minReadySeconds would
            # not: Kubernetes has ignored it in a Parallel StatefulSet (kubernetes#119234).
            successThreshold: 6
          resources:
            limits:
              memory: 2Gi
            requests:
              cpu: 500m
              memory: 2Gi
          securityContext:
            allowPrivilegeEscalation: false
            capabilities:
              drop:
              - ALL
            readOnlyRootFilesystem: true
          terminationMessagePolicy: FallbackToLogsOnError
          volumeMounts:
            # The whole folder: a file mounted by subPath is never updated.
            - {name: config, mountPath: /etc/weir, readOnly: true}
            - {name: data, mountPath: /var/lib/weir}
            - {name: tmp, mountPath: /tmp}
            - {name: secrets, mountPath: /etc/weir-secrets, readOnly: true}
      volumes:
        - name: config
          configMap:
            name: weir
        # Native libraries are unpacked here.
        - name: tmp
          emptyDir: {}
        - name: secrets
          projected:
            sources:
              - secret:
                  items:
                  - key: token
                    path: weir-cluster/token
                  name: weir-cluster
  volumeClaimTemplates:
    - apiVersion: v1
      kind: PersistentVolumeClaim
      metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 10Gi
