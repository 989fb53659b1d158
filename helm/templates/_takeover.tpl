{{/* The value of aggregator.takeover_after. */}}
{{- define "weir.takeoverAfter" -}}
{{- (.Values.config.aggregator | default dict).takeover_after | default "never" -}}
{{- end }}

{{/* Takes (list $ CONFIG). For never it leaves the key out, which the first release would refuse. */}}
{{- define "weir.setTakeover" -}}
{{- $after := include "weir.takeoverAfter" (first .) -}}
{{- $_ := set (last .).aggregator "takeover_after" $after -}}
{{- if eq $after "never" }}{{ $_ := unset (last .).aggregator "takeover_after" }}{{ end -}}
{{- end }}
