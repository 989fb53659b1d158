{{/* The Secret with the cluster port's token, as JSON {name, key}; empty if there is none. */}}
{{- define "weir.clusterToken" -}}
{{- with .Values.security.cluster -}}
{{- if .token -}}
{{- .tokenSecret | default (dict "name" (printf "%s-cluster" (include "weir.name" $)) "key" "token") | toJson -}}
{{- else if .tokenSecret -}}
{{- fail "security.cluster.tokenSecret does nothing while security.cluster.token is false" -}}
{{- else -}}
{}
{{- end -}}
{{- end -}}
{{- end }}

{{/*
What the security value comes to, as JSON: the tls and auth sections, and the files that they name,
each as {port, secret, key}. A file lies at /etc/weir-secrets/SECRET/KEY.
*/}}
{{- define "weir.security" -}}
{{- $security := .Values.security -}}
{{- $path := "/etc/weir-secrets/%s/%s" -}}
{{- $files := list -}}
{{- $tls := dict -}}
{{- $auth := dict -}}

{{- range $port, $values := $security -}}
{{- if .tlsSecret -}}
{{- $section := dict -}}
{{- $refs := dict "cert_file" (dict "name" .tlsSecret "key" "tls.crt") "key_file" (dict "name" .tlsSecret "key" "tls.key") -}}
{{- with .clientCaSecret }}{{ $_ := set $refs "client_ca_file" . }}{{ end -}}
{{- if eq $port "cluster" -}}
{{- $_ := set $refs "ca_file" (dict "name" .tlsSecret "key" "ca.crt") -}}
{{- $_ := set $section "server_name" (.serverName | default (printf "%s-aggregator.%s.svc" (include "weir.name" $) $.Release.Namespace)) -}}
{{- end -}}
{{- range $key, $ref := $refs -}}
{{- $_ := set $section $key (printf $path .name .key) -}}
{{- $files = append $files (dict "port" $port "secret" .name "key" .key) -}}
{{- end -}}
{{- if eq $port "senders" -}}
{{- range include "weir.listeners" $ | fromJsonArray }}{{ if .tls }}{{ $_ := set $tls .key $section }}{{ end }}{{ end -}}
{{- else -}}
{{- $_ := set $tls $port $section -}}
{{- end -}}
{{- else if .clientCaSecret -}}
{{- fail (printf "security.%s.clientCaSecret needs security.%s.tlsSecret" $port $port) -}}
{{- end -}}
{{- end -}}

{{- $senders := list -}}
{{- range $security.senders.credentials -}}
{{- $ref := .bearerTokenSecret | default .passwordSecret -}}
{{- $file := printf $path $ref.name $ref.key -}}
{{- $entry := ternary (dict "basic_auth" (dict "username" .username "password_file" $file)) (dict "bearer_token_file" $file) (hasKey . "username") -}}
{{- $senders = append $senders (merge $entry (pick . "tenants")) -}}
{{- $files = append $files (dict "port" "senders" "secret" $ref.name "key" $ref.key) -}}
{{- end -}}
{{- with $senders }}{{ $_ := set $auth "senders" . }}{{ end -}}

{{- range $port, $ref := dict "admin" $security.admin.bearerTokenSecret "cluster" (include "weir.clusterToken" . | fromJson) -}}
{{- if $ref -}}
{{- $entry := dict "bearer_token_file" (printf $path .name .key) -}}
{{- $_ := set $auth $port (ternary (list $entry) $entry (eq $port "admin")) -}}
{{- $files = append $files (dict "port" $port "secret" .name "key" .key) -}}
{{- end -}}
{{- end -}}

{{- $config := dict -}}
{{- range $key, $section := dict "tls" $tls "auth" $auth }}{{ if $section }}{{ $_ := set $config $key $section }}{{ end }}{{ end -}}
{{- dict "config" $config "files" $files | toJson -}}
{{- end }}

{{/* Takes (list $ TIER). JSON sources of a projected volume. Aggregators get none of the senders'. */}}
{{- define "weir.portSecrets" -}}
{{- $sources := list -}}
{{- range (include "weir.security" (first .) | fromJson).files -}}
{{- if or (ne .port "senders") (eq (last $) "router") -}}
{{- $item := dict "key" .key "path" (printf "%s/%s" .secret .key) -}}
{{- $sources = append $sources (dict "secret" (dict "name" .secret "items" (list $item))) -}}
{{- end -}}
{{- end -}}
{{- uniq $sources | toJson -}}
{{- end }}

{{/* The keys with which a ServiceMonitor's endpoint gets past security.admin, as JSON. */}}
{{- define "weir.adminScraping" -}}
{{- $keys := dict -}}
{{- $given := .Values.monitoring.serviceMonitor.tlsConfig -}}
{{- with .Values.security.admin -}}
{{- with .bearerTokenSecret }}{{ $_ := set $keys "authorization" (dict "credentials" .) }}{{ end -}}
{{- if and .clientCaSecret (not (or $given.cert $given.certFile)) -}}
{{- fail "monitoring.serviceMonitor.tlsConfig needs a cert and its key, since security.admin.clientCaSecret asks for one" -}}
{{- end -}}
{{- if .tlsSecret -}}
{{- $tls := dict "serverName" (printf "%s.%s.svc" (include "weir.name" $) $.Release.Namespace) -}}
{{- if not (or (hasKey $given "ca") $given.caFile) -}}
{{- $_ := set $tls "ca" (dict "secret" (dict "name" .tlsSecret "key" "ca.crt")) -}}
{{- end -}}
{{- $_ := merge $keys (dict "scheme" "https" "tlsConfig" (mergeOverwrite $tls (deepCopy $given))) -}}
{{- end -}}
{{- end -}}
{{- toJson $keys -}}
{{- end }}
