{{- if .Values.nodeRouter.enabled }}
{{- $name := printf "%s-node-router" (include "weir.name" .) }}
{{- $selector := include "weir.tierSelector" (list $ "node-router") }}
{{- $node := dict "Node" true "Values" (include "weir.nodeValues" . | fromJson) "Release" .Release "Chart" .Chart "Files" .Files }}

{{- /* A router's pod, so that it has whatever routers have, with its own name, account and file. */}}
{{- $pod := include "weir.pod" (list $node "router") | fromYaml }}
{{- $_ := mergeOverwrite $pod.metadata.labels (fromYaml $selector) }}
{{- $_ := set $pod.spec "serviceAccountName" (include "weir.nodeServiceAccount" .) }}
{{- $_ := unset $pod.spec "topologySpreadConstraints" }}
{{- range $pod.spec.volumes }}
{{- if eq .name "config" }}{{ $_ := set .configMap "name" $name }}{{ end }}
{{- end }}
{{- range (first $pod.spec.containers).ports }}
{{- if and $.Values.nodeRouter.hostPorts (ne .name "admin") }}{{ $_ := set . "hostPort" .containerPort }}{{ end }}
{{- end }}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "weir.metadata" (list $ "-node-router") | nindent 2 }}
data:
  weir.yaml: |
    {{- include "weir.config" $node | nindent 4 }}
---
apiVersion: apps/v1
kind: DaemonSet
metadata:
  {{- include "weir.metadata" (list $ "-node-router") | nindent 2 }}
spec:
  updateStrategy:
    {{- if .Values.nodeRouter.hostPorts }}
    # Two pods cannot hold one host port.
    rollingUpdate: {maxUnavailable: 10%, maxSurge: 0}
    {{- else }}
    # The new pod is ready before the old one goes, since StatsD is never sent again.
    rollingUpdate: {maxUnavailable: 0, maxSurge: 10%}
    {{- end }}
  selector:
    matchLabels:
      {{- $selector | nindent 6 }}
  template:
    {{- toYaml $pod | nindent 4 }}
---
# Leads each sender to the router on its own node, which is the one that knows its address.
apiVersion: v1
kind: Service
metadata:
  {{- include "weir.metadata" (list $ "-node") | nindent 2 }}
spec:
  internalTrafficPolicy: Local
  selector:
    {{- $selector | nindent 4 }}
  ports:
    {{- range include "weir.listeners" . | fromJsonArray }}
    - name: {{ .name }}
      port: {{ .port }}
      targetPort: {{ .name }}
      protocol: {{ .protocol }}
      {{- with .appProtocol }}
      appProtocol: {{ . }}
      {{- end }}
    {{- end }}
---
# Names every node router, for scraping.
apiVersion: v1
kind: Service
metadata:
  {{- include "weir.metadata" (list $ "-node-router") | nindent 2 }}
    app.kubernetes.io/component: node-router
spec:
  clusterIP: None
  selector:
    {{- $selector | nindent 4 }}
  ports:
    - {name: admin, port: {{ include "weir.adminPort" . }}, targetPort: admin}
{{- end }}
