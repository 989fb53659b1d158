{{/* Not empty if some job has targets of its own, which the Deployment's routers divide among them. */}}
{{- define "weir.hasOwnTargets" -}}
{{- range include "weir.scrapeJobs" . | fromJsonArray -}}
{{- if or .static_configs .file_sd_configs .dns_sd_configs }}true{{ end -}}
{{- end -}}
{{- end }}

{{/* The jobs under both of their keys, as a JSON list. */}}
{{- define "weir.scrapeJobs" -}}
{{- concat (dig "scrape" "jobs" list .Values.config | default list) (.Values.config.scrape_configs | default list) | default list | toJson -}}
{{- end }}

{{/* The keys for scraping that the chart owns, as JSON. A node router's context has Node set. */}}
{{- define "weir.scrapeConfig" -}}
{{- $config := .Values.config -}}
{{- if dig "scrape" "sharing" "" $config -}}
{{- fail "config.scrape.sharing is set by the chart: remove it" -}}
{{- else if dig "scrape" "pods" "enabled" false $config -}}
{{- fail "config.scrape.pods.enabled is set by the chart: use nodeRouter.enabled and nodeRouter.scrape" -}}
{{- else if or (dig "pods" "enrich" "" $config) (dig "pods" "node" "" $config) -}}
{{- fail "config.pods.enrich and config.pods.node are set by the chart: use nodeRouter.enabled and nodeRouter.enrich" -}}
{{- end -}}
{{- if .Node -}}
{{- dict
  "pods" (dict "node" "${WEIR_NODE}" "enrich" .Values.nodeRouter.enrich)
  "scrape" (dict "pods" (dict "enabled" .Values.nodeRouter.scrape)) | toJson -}}
{{- else if include "weir.hasOwnTargets" . -}}
{{- $labels := list -}}
{{- range $key, $value := include "weir.tierSelector" (list . "router") | fromYaml -}}
{{- $labels = append $labels (printf "%s=%s" $key $value) -}}
{{- end -}}
{{- dict "scrape" (dict "sharing" (dict "namespace" .Release.Namespace "selector" (join "," $labels))) | toJson -}}
{{- else -}}
{}
{{- end -}}
{{- end }}

{{/* Takes a configuration. What a router reads of scrape and pods only at its start. */}}
{{- define "weir.scrapeFixedKeys" -}}
{{- $follows := or (dig "scrape" "pods" "enabled" false .) (not (empty (dig "pods" "enrich" list .))) -}}
{{- $scope := ternary (pick (.pods | default dict) "namespaces" "selector") dict $follows -}}
{{- list (dig "scrape" "sharing" "" .) $follows $scope | toJson -}}
{{- end }}

{{/*
The values by which the routers' own templates give a node router, as JSON. Its jobs have no targets of
their own; one that had nothing else is left out, or pods could take its settings by naming it.
*/}}
{{- define "weir.nodeValues" -}}
{{- $values := deepCopy .Values -}}
{{- $jobs := list -}}
{{- range include "weir.scrapeJobs" . | fromJsonArray -}}
{{- if or .namespaces (not (or .static_configs .file_sd_configs .dns_sd_configs)) -}}
{{- $jobs = append $jobs (omit . "static_configs" "file_sd_configs" "dns_sd_configs") -}}
{{- end -}}
{{- end -}}
{{- if or $values.config.scrape $values.config.scrape_configs -}}
{{- $_ := set $values.config "scrape" (set ($values.config.scrape | default dict) "jobs" $jobs) -}}
{{- $_ := unset $values.config "scrape_configs" -}}
{{- end -}}
{{- range $key, $value := omit $values.nodeRouter "enabled" "scrape" "enrich" "hostPorts" "serviceAccount" -}}
{{- $_ := set $values.router $key $value -}}
{{- end -}}
{{- $node := dict "name" "WEIR_NODE" "valueFrom" (dict "fieldRef" (dict "fieldPath" "spec.nodeName")) -}}
{{- $_ := set $values.router "env" (prepend $values.router.env $node) -}}
{{- toJson $values -}}
{{- end }}

{{- define "weir.nodeServiceAccount" -}}
{{- if and (not .Values.serviceAccount.create) (not .Values.nodeRouter.serviceAccount.name) -}}
{{- fail "nodeRouter.serviceAccount.name is required when serviceAccount.create is false" -}}
{{- end -}}
{{- .Values.nodeRouter.serviceAccount.name | default (printf "%s-node-router" (include "weir.name" .)) -}}
{{- end }}
