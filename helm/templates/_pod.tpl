{{/*
The pod template of either tier. Takes (list $ TIER). Nothing here may depend on a replica count,
or rescaling would restart every pod.
*/}}
{{- define "weir.pod" -}}
{{- $context := . -}}
{{- $ := first . -}}
{{- $tier := last . -}}
{{- $values := get $.Values $tier -}}
metadata:
  labels:
    {{- merge (include "weir.tierSelector" . | fromYaml) $values.podLabels ($.Values.commonLabels | default dict) | toYaml | nindent 4 }}
  annotations:
    {{- merge (dict "checksum/restart" (include "weir.restartChecksum" .)) $values.podAnnotations | toYaml | nindent 4 }}
spec:
  serviceAccountName: {{ include "weir.serviceAccount" $ | quote }}
  automountServiceAccountToken: true
  enableServiceLinks: false
  {{- $drain := int $.Values.shutdownTimeoutSeconds }}
  {{- if eq $tier "router" }}
  terminationGracePeriodSeconds: {{ add $drain 20 }}
  {{- else }}
  # A pod that leaves the ring drains, hands over, and then empties its queue.
  terminationGracePeriodSeconds: {{ add $drain (int $.Values.handoverTimeoutSeconds) $drain 30 }}
  {{- end }}
  securityContext:
    {{- toYaml $.Values.podSecurityContext | nindent 4 }}
  {{- with $.Values.image.pullSecrets }}
  imagePullSecrets:
    {{- range . }}
    - name: {{ quote . }}
    {{- end }}
  {{- end }}
  {{- range $key := list "affinity" "nodeSelector" "tolerations" "priorityClassName" "initContainers" }}
  {{- with get $values $key }}
  {{- dict $key . | toYaml | nindent 2 }}
  {{- end }}
  {{- end }}
  topologySpreadConstraints:
    {{- $usual := list }}
    {{- range list "kubernetes.io/hostname" "topology.kubernetes.io/zone" }}
    {{- $usual = append $usual (dict "topologyKey" . "maxSkew" 1 "whenUnsatisfiable" "ScheduleAnyway") }}
    {{- end }}
    {{- range $values.topologySpreadConstraints | default $usual }}
    {{- $selector := dig "labelSelector" (dict "matchLabels" (include "weir.tierSelector" $context | fromYaml)) . }}
    {{- set (deepCopy .) "labelSelector" $selector | list | toYaml | nindent 4 }}
    {{- end }}
  containers:
    - {{ include "weir.container" . | indent 6 | trim }}
    {{- with $values.sidecars }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
  volumes:
    - name: config
      configMap:
        name: {{ include "weir.name" $ }}
    # Native libraries are unpacked here.
    - name: tmp
      emptyDir: {}
    {{- if eq $tier "router" }}
    # Holds the last ring, for a container that restarts while the API server is away.
    - name: data
      emptyDir: {}
    {{- else }}
    {{- with include "weir.storeSecrets" $ | fromJsonArray }}
    - name: store
      projected:
        sources:
          {{- toYaml . | nindent 10 }}
    {{- end }}
    {{- end }}
    {{- with include "weir.portSecrets" . | fromJsonArray }}
    - name: secrets
      projected:
        sources:
          {{- toYaml . | nindent 10 }}
    {{- end }}
    {{- with $values.volumes }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
{{- end }}
