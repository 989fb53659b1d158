{{- range .Values.extraObjects }}
---
{{- if kindIs "string" . }}
{{ tpl . $ }}
{{- else }}
{{- $object := deepCopy . }}
{{- with $.Values.commonLabels }}{{ $_ := merge $object (dict "metadata" (dict "labels" (deepCopy .))) }}{{ end }}
{{ toYaml $object }}
{{- end }}
{{- end }}
