{{- if .Values.networkPolicy.enabled }}
{{- range $tier := list "router" "aggregator" (ternary "node-router" "" .Values.nodeRouter.enabled) | compact }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "weir.metadata" (list $ (print "-" $tier)) | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "weir.tierSelector" (list $ $tier) | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - ports:
        - {port: {{ include "weir.adminPort" $ }}, protocol: TCP}
      from:
        {{- $.Values.networkPolicy.admins | default (list (dict "podSelector" dict)) | toYaml | nindent 8 }}
    {{- if ne $tier "aggregator" }}
    - ports:
        {{- range include "weir.listeners" $ | fromJsonArray }}
        - {port: {{ .port }}, protocol: {{ .protocol }}}
        {{- end }}
      {{- with $.Values.networkPolicy.senders }}
      from:
        {{- toYaml . | nindent 8 }}
      {{- end }}
    {{- else }}
    - ports:
        - {port: {{ include "weir.clusterPort" $ }}, protocol: TCP}
      from:
        - podSelector:
            matchLabels:
              {{- include "weir.selector" $ | nindent 14 }}
    {{- end }}
{{- end }}
{{- end }}
