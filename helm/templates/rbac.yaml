{{- if .Values.serviceAccount.create }}
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- $metadata := include "weir.metadata" (list $ "") | fromYaml }}
  {{- set $metadata "name" (include "weir.serviceAccount" .) | toYaml | nindent 2 }}
  {{- with .Values.serviceAccount.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}
{{- if .Values.rbac.create }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  {{- include "weir.metadata" (list $ "") | nindent 2 }}
rules:
  - apiGroups: [apps]
    resources: [statefulsets]
    resourceNames: [{{ include "weir.name" . }}-aggregator]
    verbs: [list, watch]
  {{- if include "weir.hasOwnTargets" . }}
  # Routers divide the static targets among those of them that are ready.
  - apiGroups: [""]
    resources: [pods]
    verbs: [list, watch]
  {{- end }}
  {{- if ne (include "weir.takeoverAfter" .) "never" }}
  # One for each aggregator, however many there come to be.
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    verbs: [get, create, update]
  {{- end }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  {{- include "weir.metadata" (list $ "") | nindent 2 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: {{ include "weir.name" . }}
subjects:
  - kind: ServiceAccount
    name: {{ include "weir.serviceAccount" . | quote }}
    namespace: {{ .Release.Namespace | quote }}
{{- end }}
