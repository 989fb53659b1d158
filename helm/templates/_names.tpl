{{/* At most 40 characters, because a StatefulSet's name may have only 52. */}}
{{- define "weir.name" -}}
{{- $name := ternary .Release.Name (printf "%s-weir" .Release.Name) (contains "weir" .Release.Name) -}}
{{- $name = .Values.fullnameOverride | default $name | replace "." "-" -}}
{{- if gt (len $name) 40 -}}
{{- printf "%s-%s" ($name | trunc 33 | trimSuffix "-") ($name | sha256sum | trunc 6) -}}
{{- else -}}
{{- $name -}}
{{- end -}}
{{- end }}

{{- define "weir.serviceAccount" -}}
{{- if and (not .Values.serviceAccount.create) (not .Values.serviceAccount.name) -}}
{{- fail "serviceAccount.name is required when serviceAccount.create is false" -}}
{{- end -}}
{{- .Values.serviceAccount.name | default (include "weir.name" .) -}}
{{- end }}

{{- define "weir.selector" -}}
app.kubernetes.io/name: weir
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{/* Takes (list $ TIER). */}}
{{- define "weir.tierSelector" -}}
{{ include "weir.selector" (first .) }}
app.kubernetes.io/component: {{ last . }}
{{- end }}

{{/* Takes (list $ SUFFIX), and ends inside the labels so that a caller can add more. */}}
{{- define "weir.metadata" -}}
{{- $ := first . -}}
name: {{ include "weir.name" $ }}{{ last . }}
namespace: {{ $.Release.Namespace | quote }}
labels:
  {{- include "weir.selector" $ | nindent 2 }}
  app.kubernetes.io/version: {{ $.Chart.AppVersion | quote }}
  {{- range $key, $value := $.Values.commonLabels }}
  {{- if regexMatch `^app\.kubernetes\.io/(name|instance|component|version)$` $key }}
  {{- fail (printf "commonLabels has %s, which the chart sets: remove it" $key) }}
  {{- end }}
  {{ quote $key }}: {{ quote $value }}
  {{- end }}
{{- end }}

{{/* Takes (list $ SUFFIX LABELS). Those win over commonLabels, since something selects by them. */}}
{{- define "weir.labelledMetadata" -}}
{{- $metadata := include "weir.metadata" (initial .) | fromYaml -}}
{{- range $key, $value := last . -}}
{{- if or (not (hasKey $metadata.labels $key)) (hasKey ((first $).Values.commonLabels | default dict) $key) -}}
{{- $_ := set $metadata.labels $key $value -}}
{{- end -}}
{{- end -}}
{{- toYaml $metadata -}}
{{- end }}

{{- define "weir.domain" -}}
{{ .Release.Namespace }}.svc.{{ .Values.clusterDomain }}
{{- end }}

{{- define "weir.adminPort" }}8480{{ end }}
{{- define "weir.clusterPort" }}8481{{ end }}

{{/* The routers' open listeners, as a JSON list of {value, key, name, protocol, port, tls}. */}}
{{- define "weir.listeners" -}}
{{- $open := list -}}
{{- $taken := dict -}}
{{- range list
  (dict "value" "otlpGrpc" "key" "otlp_grpc" "name" "otlp-grpc" "protocol" "TCP" "appProtocol" "grpc")
  (dict "value" "http" "key" "http" "name" "http" "protocol" "TCP" "appProtocol" "http")
  (dict "value" "statsdUdp" "key" "statsd_udp" "name" "statsd-udp" "protocol" "UDP")
  (dict "value" "statsdTcp" "key" "statsd_tcp" "name" "statsd-tcp" "protocol" "TCP")
  (dict "value" "graphiteTcp" "key" "graphite_tcp" "name" "graphite-tcp" "protocol" "TCP") -}}
{{- $port := get $.Values.router.ports .value | int -}}
{{- if $port -}}
{{- $socket := printf "%d/%s" $port .protocol -}}
{{- if hasKey $taken $socket -}}
{{- fail (printf "router.ports.%s and router.ports.%s are both %s" (get $taken $socket) .value $socket) -}}
{{- end -}}
{{- $_ := set $taken $socket .value -}}
{{- if and $.Values.security.senders.tlsSecret (has .value $.Values.security.senders.tlsPorts) -}}
{{- $_ := set . "tls" true -}}
{{- if .appProtocol }}{{ $_ := set . "appProtocol" "https" }}{{ end -}}
{{- end -}}
{{- $open = append $open (set . "port" (toString $port)) -}}
{{- end -}}
{{- end -}}
{{- if not $open -}}
{{- fail "router.ports closes every listener: give at least one a port" -}}
{{- end -}}
{{- toJson $open -}}
{{- end }}
