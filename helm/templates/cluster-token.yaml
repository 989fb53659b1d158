{{- if and .Values.security.cluster.token (not .Values.security.cluster.tokenSecret) }}
{{- /* An upgrade keeps the token. Without a cluster to ask, as in helm template, each render has a new one. */}}
{{- $installed := lookup "v1" "Secret" .Release.Namespace (include "weir.clusterToken" . | fromJson).name }}
apiVersion: v1
kind: Secret
metadata:
  {{- include "weir.metadata" (list $ "-cluster") | nindent 2 }}
type: Opaque
data:
  token: {{ dig "data" "token" "" $installed | default (randAlphaNum 43 | b64enc) | quote }}
{{- end }}
