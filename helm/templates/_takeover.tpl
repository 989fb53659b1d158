{{/*
The value of aggregator.takeover_after. A Role of the user's own may not allow Leases.

It goes into the pods' environment and not the ConfigMap. Pods of the first release read that
during an upgrade, and would not start again with a key that they do not know.
*/}}
{{- define "weir.takeoverAfter" -}}
{{- $after := (.Values.config.aggregator | default dict).takeover_after | default (ternary "3m" "never" .Values.rbac.create) | toString -}}
{{- if not (regexMatch `^(never|(\d+(ms|[smhdw]))+)$` $after) -}}
{{- fail "config.aggregator.takeover_after is not a duration: use never, or one such as 3m" -}}
{{- end -}}
{{- $after -}}
{{- end }}
