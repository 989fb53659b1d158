{{- range $tier := list "router" "aggregator" }}
{{- $budget := (get $.Values $tier).disruptionBudget }}
{{- if $budget.enabled }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "weir.metadata" (list $ (print "-" $tier)) | nindent 2 }}
spec:
  maxUnavailable: {{ $budget.maxUnavailable }}
  selector:
    matchLabels:
      {{- include "weir.tierSelector" (list $ $tier) | nindent 6 }}
{{- end }}
{{- end }}
