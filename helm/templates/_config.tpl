{{/* The configuration file: the config value, with the keys that the chart owns. */}}
{{- define "weir.config" -}}
{{- $config := deepCopy .Values.config -}}
{{- range $key, $value := dict "listen" "router.ports" "tls" "security" "auth" "security" "data_dir" "aggregator.storage" "aggregators" "aggregator.replicas" -}}
{{- if hasKey $config $key -}}
{{- fail (printf "config.%s is set by the chart: use %s" $key $value) -}}
{{- end -}}
{{- end -}}
{{- range $key, $value := dict "shutdown_timeout" "shutdownTimeoutSeconds" "handover_timeout" "handoverTimeoutSeconds" -}}
{{- if hasKey ($config.aggregator | default dict) $key -}}
{{- fail (printf "config.aggregator.%s is set by the chart: use %s" $key $value) -}}
{{- end -}}
{{- end -}}
{{- $aggregators := printf "%s-aggregator" (include "weir.name" .) -}}

{{- $listen := dict "admin" (printf ":%s" (include "weir.adminPort" .)) -}}
{{- range include "weir.listeners" . | fromJsonArray -}}
{{- $_ := set $listen .key (printf ":%s" .port) -}}
{{- end -}}

{{- $stores := concat (include "weir.store" . | fromJsonArray) ($config.remote_write | default list) -}}
{{- if not $stores -}}
{{- fail "remoteWrite.url is required: the store's remote-write endpoint, such as http://mimir-gateway.mimir/api/v1/push" -}}
{{- end -}}

{{- $owned := dict
  "listen" $listen
  "data_dir" "/var/lib/weir/data"
  "remote_write" $stores
  "kubernetes" (dict
    "namespace" .Release.Namespace
    "statefulset" $aggregators
    "aggregator_address" (printf "%s-{index}.%s.%s:%s" $aggregators $aggregators (include "weir.domain" .) (include "weir.clusterPort" .)))
  "aggregator" (dict
    "shutdown_timeout" (printf "%ds" (int .Values.shutdownTimeoutSeconds))
    "handover_timeout" (printf "%ds" (int .Values.handoverTimeoutSeconds))) -}}
{{- if and .Values.remoteWrite.url .Values.remoteWrite.tenant -}}
{{- $_ := set $config "tenant" (merge ($config.tenant | default dict) (dict "default" .Values.remoteWrite.tenant)) -}}
{{- end -}}
{{- $config = mergeOverwrite $config (include "weir.scrapeConfig" . | fromJson) (include "weir.security" . | fromJson).config $owned -}}
{{- $config = mergeOverwrite $config (include "weir.gatewayKeys" (list . $config) | fromJson) -}}
{{- $_ := unset $config.aggregator "takeover_after" -}}
{{- include "weir.fitDisk" (list . $config) -}}
{{- toYaml $config -}}
{{- end }}

{{/* The remote_write entry that the remoteWrite value gives, as a JSON list of one or none. */}}
{{- define "weir.store" -}}
{{- with .Values.remoteWrite -}}
{{- if .url -}}
{{- /* What follows the first colon may be a variable, or a port and a path with an @. */ -}}
{{- if and (regexMatch `^https?://[^/@:]*:[^@]*@` .url) (not (regexMatch `^https?://[^/@:]*:(\$\{\w+\}|\d+/[^@]*)@` .url)) -}}
{{- fail "remoteWrite.url has a password, which the ConfigMap would show: use remoteWrite.username and remoteWrite.passwordSecret" -}}
{{- end -}}
{{- /* A fixed name keeps the queue on disk when the URL changes. */ -}}
{{- $store := dict "name" "store" "url" .url -}}
{{- range $name, $_ := .options.headers -}}
{{- if and $.Values.remoteWrite.tenant (eq (lower $name) "x-scope-orgid") -}}
{{- fail "remoteWrite.options.headers has X-Scope-OrgID: use remoteWrite.tenant" -}}
{{- end -}}
{{- end -}}
{{- if .bearerTokenSecret }}{{ $_ := set $store "bearer_token_file" "/etc/weir-store/bearerTokenSecret" }}{{ end -}}
{{- if .caSecret }}{{ $_ := set $store "tls" (dict "ca_file" "/etc/weir-store/caSecret") }}{{ end -}}
{{- if ne (empty .username) (empty .passwordSecret) -}}
{{- fail "remoteWrite.username and remoteWrite.passwordSecret go together" -}}
{{- else if and .username .bearerTokenSecret -}}
{{- fail "remoteWrite has both a username and a bearerTokenSecret: keep one" -}}
{{- else if .username -}}
{{- $_ := set $store "basic_auth" (dict "username" .username "password_file" "/etc/weir-store/passwordSecret") -}}
{{- end -}}
{{- mergeOverwrite $store (deepCopy .options) | list | toJson -}}
{{- else if or .options .bearerTokenSecret .username .passwordSecret .caSecret -}}
{{- fail "remoteWrite.url is required when other remoteWrite values are given" -}}
{{- else -}}
[]
{{- end -}}
{{- end -}}
{{- end }}

{{/* The Secrets of that store, as JSON sources of a projected volume. Routers get none of them. */}}
{{- define "weir.storeSecrets" -}}
{{- $sources := list -}}
{{- range $file := list "bearerTokenSecret" "passwordSecret" "caSecret" -}}
{{- with get $.Values.remoteWrite $file -}}
{{- $sources = append $sources (dict "secret" (dict "name" .name "items" (list (dict "key" .key "path" $file)))) -}}
{{- end -}}
{{- end -}}
{{- toJson $sources -}}
{{- end }}

{{/* Takes (list $ TIER). Changes when a key changes that the tier reads only at its start. */}}
{{- define "weir.restartChecksum" -}}
{{- $config := include "weir.config" (first .) | fromYaml -}}
{{- if eq (last .) "router" }}{{ $_ := set $config "fixed" (include "weir.scrapeFixedKeys" $config) }}{{ end -}}
{{- $config = omit $config "auth" "tenant" "scrape" "scrape_configs" "pods" "rules" "unmatched" "pools" "drop_labels" "external_labels" "relabel_configs" "output_relabel_configs" "derived_labels" "interval" "flush_delay" "otlp" "statsd" "query" "impact" -}}
{{- if eq (last .) "aggregator" }}{{ $_ := set $config "tls" (pick ($config.tls | default dict) "admin" "cluster") }}{{ end -}}
{{- $others := ternary "remote_write" "listen" (eq (last .) "router") -}}
{{- omit $config $others | toJson | sha256sum -}}
{{- end }}
