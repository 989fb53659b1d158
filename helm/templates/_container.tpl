{{/* The container of either tier. Takes (list $ TIER). */}}
{{- define "weir.container" -}}
{{- $ := first . -}}
{{- $tier := last . -}}
{{- $values := get $.Values $tier -}}
{{- $scheme := ternary "HTTP" "HTTPS" (empty $.Values.security.admin.tlsSecret) -}}
name: {{ $tier }}
{{- with $.Values.image }}
{{- $version := ternary (printf "@%s" .digest) (printf ":%s" (.tag | default $.Chart.AppVersion)) (not (empty .digest)) }}
image: {{ print .repository $version | quote }}
imagePullPolicy: {{ .pullPolicy }}
{{- end }}
args: [{{ $tier }}, --config, /etc/weir/weir.yaml]
env:
  - name: WEIR_JAVA_OPTS
    value: {{ $values.javaOptions | default "" | quote }}
  - name: WEIR_TAKEOVER_AFTER
    value: {{ include "weir.takeoverAfter" $ | quote }}
  {{- with concat $.Values.env $values.env }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
{{- with $.Values.envFrom }}
envFrom:
  {{- toYaml . | nindent 2 }}
{{- end }}
ports:
  - {name: admin, containerPort: {{ include "weir.adminPort" $ }}, protocol: TCP}
  {{- if eq $tier "router" }}
  {{- range include "weir.listeners" $ | fromJsonArray }}
  - {name: {{ .name }}, containerPort: {{ .port }}, protocol: {{ .protocol }}}
  {{- end }}
  {{- else }}
  - {name: cluster, containerPort: {{ include "weir.clusterPort" $ }}, protocol: TCP}
  {{- end }}
startupProbe:
  httpGet: {path: /-/healthy, port: admin, scheme: {{ $scheme }}}
  periodSeconds: 2
  timeoutSeconds: 5
  failureThreshold: 90
livenessProbe:
  httpGet: {path: /-/healthy, port: admin, scheme: {{ $scheme }}}
  periodSeconds: 10
  timeoutSeconds: 5
  failureThreshold: 6
readinessProbe:
  httpGet: {path: /-/ready, port: admin, scheme: {{ $scheme }}}
  periodSeconds: 3
  timeoutSeconds: 3
  {{- if eq $tier "aggregator" }}
  # Lets a restarted pod collect its hints before a rollout stops the next. minReadySeconds would
  # not: Kubernetes has ignored it in a Parallel StatefulSet (kubernetes#119234).
  successThreshold: 6
  {{- end }}
{{- if eq $tier "router" }}
# Keeps listening until every node has stopped sending here; StatsD is never sent again.
lifecycle:
  preStop:
    exec:
      command: [sleep, "10"]
{{- end }}
resources:
  {{- toYaml $values.resources | nindent 2 }}
securityContext:
  {{- toYaml $.Values.securityContext | nindent 2 }}
terminationMessagePolicy: FallbackToLogsOnError
volumeMounts:
  # The whole folder: a file mounted by subPath is never updated.
  - {name: config, mountPath: /etc/weir, readOnly: true}
  - {name: data, mountPath: /var/lib/weir}
  - {name: tmp, mountPath: /tmp}
  {{- if and (eq $tier "aggregator") (include "weir.storeSecrets" $ | fromJsonArray) }}
  - {name: store, mountPath: /etc/weir-store, readOnly: true}
  {{- end }}
  {{- if include "weir.portSecrets" . | fromJsonArray }}
  - {name: secrets, mountPath: /etc/weir-secrets, readOnly: true}
  {{- end }}
  {{- with $values.volumeMounts }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
{{- end }}
