{{- if (.Values.gateway).enabled }}
{{- $tier := list $ "gateway" -}}
{{- $port := include "weir.queryPort" . -}}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "weir.metadata" (list $ "-gateway") | nindent 2 }}
data:
  weir.yaml: |
    {{- include "weir.gatewayConfig" . | nindent 4 }}
---
# A StatefulSet, so that each gateway keeps its record of queries and the page can ask it by name.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "weir.metadata" (list $ "-gateway") | nindent 2 }}
spec:
  replicas: {{ .Values.gateway.replicas }}
  serviceName: {{ include "weir.name" . }}-gateway
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      {{- include "weir.tierSelector" $tier | nindent 6 }}
  template:
    {{- include "weir.gatewayPod" . | nindent 4 }}
  volumeClaimTemplates:
    - apiVersion: v1
      kind: PersistentVolumeClaim
      metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.gateway.storage.className }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources:
          requests:
            storage: {{ .Values.gateway.storage.size }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "weir.metadata" (list $ "-gateway") | nindent 2 }}
    app.kubernetes.io/component: gateway
spec:
  clusterIP: None
  selector:
    {{- include "weir.tierSelector" $tier | nindent 4 }}
  ports:
    - {name: admin, port: {{ include "weir.adminPort" . }}, targetPort: admin}
---
# The address for Grafana.
apiVersion: v1
kind: Service
metadata:
  {{- include "weir.metadata" (list $ "-query") | nindent 2 }}
spec:
  selector:
    {{- include "weir.tierSelector" $tier | nindent 4 }}
  ports:
    - {name: query, port: {{ $port }}, targetPort: query, appProtocol: {{ if .Values.security.senders.tlsSecret }}https{{ else }}http{{ end }}}
{{- if .Values.gateway.disruptionBudget.enabled }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "weir.metadata" (list $ "-gateway") | nindent 2 }}
spec:
  maxUnavailable: {{ .Values.gateway.disruptionBudget.maxUnavailable }}
  selector:
    matchLabels:
      {{- include "weir.tierSelector" $tier | nindent 6 }}
{{- end }}
{{- if .Values.networkPolicy.enabled }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "weir.metadata" (list $ "-gateway") | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "weir.tierSelector" $tier | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - ports:
        - {port: {{ include "weir.adminPort" . }}, protocol: TCP}
      from:
        - podSelector:
            matchLabels:
              {{- include "weir.selector" . | nindent 14 }}
        {{- .Values.networkPolicy.admins | default (list (dict "podSelector" dict)) | toYaml | nindent 8 }}
    - ports:
        - {port: {{ $port }}, protocol: TCP}
      from:
        {{- .Values.networkPolicy.readers | default (list (dict "podSelector" dict)) | toYaml | nindent 8 }}
{{- end }}
{{- end }}
