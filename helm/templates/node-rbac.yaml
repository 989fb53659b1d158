{{- if .Values.nodeRouter.enabled }}
{{- $account := include "weir.nodeServiceAccount" . }}
{{- $metadata := include "weir.metadata" (list $ "-node-router") | fromYaml }}
{{- if .Values.serviceAccount.create }}
# An account of their own, so that no other pod of the release can list the cluster's pods.
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- merge (dict "name" $account) $metadata | toYaml | nindent 2 }}
{{- end }}
{{- if .Values.rbac.create }}
{{- $ring := dict "apiGroups" (list "apps") "resources" (list "statefulsets") "resourceNames" (list (printf "%s-aggregator" (include "weir.name" .))) }}
{{- $roles := list (dict "kind" "Role" "metadata" $metadata "rule" $ring) }}
{{- if or .Values.nodeRouter.scrape .Values.nodeRouter.enrich }}
{{- $pods := dict "apiGroups" (list "") "resources" (list "pods") }}
{{- /* These lie outside the release's namespace, so their name has it. */}}
{{- $outside := dict "name" (printf "%s:%s-pods" .Release.Namespace (include "weir.name" .)) "labels" $metadata.labels }}
{{- range dig "pods" "namespaces" list .Values.config | uniq }}
{{- $roles = append $roles (dict "kind" "Role" "metadata" (merge (dict "namespace" .) $outside) "rule" $pods) }}
{{- else }}
{{- $roles = append $roles (dict "kind" "ClusterRole" "metadata" $outside "rule" $pods) }}
{{- end }}
{{- end }}
{{- range $roles }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ .kind }}
metadata:
  {{- toYaml .metadata | nindent 2 }}
rules:
  {{- merge (dict "verbs" (list "list" "watch")) .rule | list | toYaml | nindent 2 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ .kind }}Binding
metadata:
  {{- toYaml .metadata | nindent 2 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: {{ .kind }}
  name: {{ .metadata.name | quote }}
subjects:
  - kind: ServiceAccount
    name: {{ quote $account }}
    namespace: {{ $.Release.Namespace | quote }}
{{- end }}
{{- end }}
{{- end }}
