{{- include "weir.checkPortChange" . -}}
apiVersion: v1
kind: Service
metadata:
  {{- include "weir.metadata" (list $ "") | nindent 2 }}
  {{- with .Values.router.service.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  type: {{ .Values.router.service.type }}
  {{- with .Values.router.service.externalTrafficPolicy }}
  {{- if eq $.Values.router.service.type "ClusterIP" }}
  {{- fail "router.service.externalTrafficPolicy needs router.service.type NodePort or LoadBalancer" }}
  {{- end }}
  externalTrafficPolicy: {{ . }}
  {{- end }}
  selector:
    {{- include "weir.tierSelector" (list $ "router") | nindent 4 }}
  ports:
    {{- range include "weir.listeners" . | fromJsonArray }}
    - name: {{ .name }}
      port: {{ .port }}
      targetPort: {{ .name }}
      protocol: {{ .protocol }}
      {{- with .appProtocol }}
      appProtocol: {{ . }}
      {{- end }}
    {{- end }}
---
# Names every router, for scraping and for senders that balance their own calls.
apiVersion: v1
kind: Service
metadata:
  {{- include "weir.metadata" (list $ "-router") | nindent 2 }}
    app.kubernetes.io/component: router
spec:
  clusterIP: None
  selector:
    {{- include "weir.tierSelector" (list $ "router") | nindent 4 }}
  ports:
    - {name: admin, port: {{ include "weir.adminPort" . }}, targetPort: admin}
    {{- range include "weir.listeners" . | fromJsonArray }}
    - {name: {{ .name }}, port: {{ .port }}, targetPort: {{ .name }}, protocol: {{ .protocol }}}
    {{- end }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "weir.metadata" (list $ "-aggregator") | nindent 2 }}
    app.kubernetes.io/component: aggregator
spec:
  clusterIP: None
  # A pod that is handing over is not ready, and its peers must still find it by name.
  publishNotReadyAddresses: true
  selector:
    {{- include "weir.tierSelector" (list $ "aggregator") | nindent 4 }}
  ports:
    - {name: admin, port: {{ include "weir.adminPort" . }}, targetPort: admin}
    - {name: cluster, port: {{ include "weir.clusterPort" . }}, targetPort: cluster}
