{{- with .Values.monitoring }}
{{- if .serviceMonitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  {{- include "weir.labelledMetadata" (list $ "" .serviceMonitor.labels) | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "weir.selector" $ | nindent 6 }}
  endpoints:
    - port: admin
      path: /metrics
      interval: {{ .serviceMonitor.interval }}
      {{- range $key := list "relabelings" "metricRelabelings" }}
      {{- with get $.Values.monitoring.serviceMonitor $key }}
      {{- dict $key . | toYaml | nindent 6 }}
      {{- end }}
      {{- end }}
      {{- with include "weir.adminScraping" $ | fromJson }}
      {{- toYaml . | nindent 6 }}
      {{- end }}
{{- end }}
{{- if .alerts.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "weir.labelledMetadata" (list $ "" .alerts.labels) | nindent 2 }}
spec:
  {{- /* Narrowed to this release. A ServiceMonitor names each job after its Service. */}}
  {{- $ours := printf "namespace=%q, job=~\"%s-" $.Release.Namespace (include "weir.name" $) }}
  {{- $file := $.Files.Get "files/alerts.yaml" | replace "job=~\"weir-" $ours | fromYaml }}
  {{- $runbook := .alerts.runbookUrl | default "docs/operating.md" }}
  {{- range $file.groups }}
  {{- range .rules }}
  {{- /* The text fragment takes a browser to the alert's row. */}}
  {{- $_ := set .annotations "runbook_url" (printf "%s#alerts:~:text=%s" $runbook .alert) }}
  {{- end }}
  {{- end }}
  {{- toYaml $file | nindent 2 }}
{{- end }}
{{- if .dashboard.enabled }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "weir.labelledMetadata" (list $ "-dashboard" .dashboard.labels) | nindent 2 }}
data:
  weir.json: |
    {{- $.Files.Get "files/dashboard.json" | trim | nindent 4 }}
{{- end }}
{{- end }}
