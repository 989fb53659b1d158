{{- define "weir.queryPort" }}8481{{ end }}

{{/* The keys that tell the other tiers of the gateways, as JSON. Takes (list $ CONFIG). */}}
{{- define "weir.gatewayKeys" -}}
{{- $ := first . -}}
{{- $keys := dict -}}
{{- if hasKey ((last .).query | default dict) "url" -}}
{{- fail "config.query.url is set by the chart: use gateway.url" -}}
{{- end -}}
{{- /* With TLS, the admin certificate would have to name every pod. */ -}}
{{- if and ($.Values.gateway).enabled (not $.Values.security.admin.tlsSecret) (not (dig "impact" "gateways" list (last .))) -}}
{{- $name := printf "%s-gateway" (include "weir.name" $) -}}
{{- $token := dig "auth" "admin" (list dict) (include "weir.security" $ | fromJson).config | first -}}
{{- $gateways := list -}}
{{- range until (int $.Values.gateway.replicas) -}}
{{- $url := printf "http://%s-%d.%s.%s:%s" $name . $name (include "weir.domain" $) (include "weir.adminPort" $) -}}
{{- $gateways = append $gateways (merge (dict "url" $url) $token) -}}
{{- end -}}
{{- $_ := set $keys "impact" (dict "gateways" $gateways) -}}
{{- end -}}
{{- toJson $keys -}}
{{- end }}

{{/* The gateways' configuration file: the rules of the other tiers, and a store to read. */}}
{{- define "weir.gatewayConfig" -}}
{{- $config := omit (include "weir.config" . | fromYaml) "remote_write" "kubernetes" "scrape" "scrape_configs" "pods" "impact" -}}
{{- $query := $config.query | default dict -}}
{{- with .Values.gateway -}}
{{- $_ := set $query "url" (required "gateway.url is required: the store's Prometheus API, such as http://mimir-gateway.mimir/prometheus" .url) -}}
{{- if regexMatch `^https?://[^/@]*@` .url -}}
{{- fail "gateway.url has credentials, which the ConfigMap would show: use gateway.username and gateway.passwordSecret" -}}
{{- else if ne (empty .username) (empty .passwordSecret) -}}
{{- fail "gateway.username and gateway.passwordSecret go together" -}}
{{- else if and .username .bearerTokenSecret -}}
{{- fail "gateway has both a username and a bearerTokenSecret: keep one" -}}
{{- end -}}
{{- with .username }}{{ $_ := set $query "basic_auth" (dict "username" . "password_file" "/etc/weir-store/passwordSecret") }}{{ end -}}
{{- if .bearerTokenSecret }}{{ $_ := set $query "bearer_token_file" "/etc/weir-store/bearerTokenSecret" }}{{ end -}}
{{- if .caSecret }}{{ $_ := set $query "tls" (dict "ca_file" "/etc/weir-store/caSecret") }}{{ end -}}
{{- $_ := set $query "limits" (merge ($query.limits | default dict) (dict "gateways" .replicas)) -}}
{{- end -}}
{{- $_ := set $config "query" $query -}}
{{- $_ := set $config "listen" (dict "admin" $config.listen.admin "query" (printf ":%s" (include "weir.queryPort" .))) -}}
{{- /* The senders' certificate, whichever of the routers' ports have it. */ -}}
{{- $tls := pick ($config.tls | default dict) "admin" -}}
{{- with .Values.security.senders -}}
{{- if .tlsSecret -}}
{{- $path := "/etc/weir-secrets/%s/%s" -}}
{{- $_ := set $tls "query" (dict "cert_file" (printf $path .tlsSecret "tls.crt") "key_file" (printf $path .tlsSecret "tls.key")) -}}
{{- with .clientCaSecret }}{{ $_ := set $tls.query "client_ca_file" (printf $path .name .key) }}{{ end -}}
{{- end -}}
{{- end -}}
{{- $_ := set $config "tls" $tls -}}
{{- toYaml $config -}}
{{- end }}

{{/* A gateway's pod template: a router's, with the gateway's values, file, port and volume. */}}
{{- define "weir.gatewayPod" -}}
{{- $name := printf "%s-gateway" (include "weir.name" .) -}}
{{- $values := deepCopy .Values -}}
{{- range $key, $value := omit .Values.gateway "enabled" "url" "storage" -}}
{{- $_ := set $values.router $key (deepCopy $value) -}}
{{- end -}}
{{- $pod := include "weir.pod" (list (set (omit . "Values") "Values" $values) "router") | fromYaml -}}
{{- $_ := set $pod.metadata.labels "app.kubernetes.io/component" "gateway" -}}
{{- $fixed := pick (include "weir.gatewayConfig" . | fromYaml) "tls" "limits" -}}
{{- $_ := set $pod.metadata.annotations "checksum/restart" (toJson $fixed | sha256sum) -}}
{{- $_ := set $pod.spec "automountServiceAccountToken" false -}}
{{- range $pod.spec.topologySpreadConstraints -}}
{{- if eq (dig "labelSelector" "matchLabels" "app.kubernetes.io/component" "" .) "router" -}}
{{- $_ := set .labelSelector.matchLabels "app.kubernetes.io/component" "gateway" -}}
{{- end -}}
{{- end -}}

{{- $container := first $pod.spec.containers -}}
{{- $_ := set $container "name" "gateway" -}}
{{- $_ := set $container "args" (prepend (rest $container.args) "gateway") -}}
{{- $_ := set $container "ports" (list (first $container.ports) (dict "name" "query" "containerPort" (include "weir.queryPort" . | int) "protocol" "TCP")) -}}

{{- $volumes := list -}}
{{- range $pod.spec.volumes -}}
{{- if eq .name "config" }}{{ $_ := set .configMap "name" $name }}{{ end -}}
{{- if ne .name "data" }}{{ $volumes = append $volumes . }}{{ end -}}
{{- end -}}
{{- with include "weir.storeSecrets" (dict "Values" (dict "remoteWrite" .Values.gateway)) | fromJsonArray -}}
{{- $volumes = append $volumes (dict "name" "store" "projected" (dict "sources" .)) -}}
{{- $_ := set $container "volumeMounts" (append $container.volumeMounts (dict "name" "store" "mountPath" "/etc/weir-store" "readOnly" true)) -}}
{{- end -}}
{{- $_ := set $pod.spec "volumes" $volumes -}}
{{- toYaml $pod -}}
{{- end }}
