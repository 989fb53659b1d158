{{/* Takes a list of {port}. The numbers that it has twice, which is for both TCP and UDP. */}}
{{- define "weir.sharedPorts" -}}
{{- $seen := list -}}
{{- range . -}}
{{- if has (int .port) $seen }}{{ int .port }}{{ end -}}
{{- $seen = append $seen (int .port) -}}
{{- end -}}
{{- end }}

{{/*
Helm patches a list of ports by their numbers alone. Opening TCP beside UDP on one number thus does
nothing, and closing one of the two closes both. --force replaces the objects instead, and with them
the annotation that lets this one upgrade through.
*/}}
{{- define "weir.checkPortChange" -}}
{{- $name := printf "%s-router" (include "weir.name" .) -}}
{{- with lookup "v1" "Service" .Release.Namespace $name -}}
{{- $installed := include "weir.sharedPorts" .spec.ports -}}
{{- $wanted := include "weir.listeners" $ | fromJsonArray | include "weir.sharedPorts" -}}
{{- if and (ne $installed $wanted) (not (dig "annotations" "weir-replace-ports" "" .metadata)) -}}
{{- fail (printf "router.ports changes whether port %s is both TCP and UDP, and a plain upgrade would lose a port. Run \"kubectl -n %s annotate service %s weir-replace-ports=yes\", then upgrade with --force" ($wanted | default $installed) $.Release.Namespace $name) -}}
{{- end -}}
{{- end -}}
{{- end }}
