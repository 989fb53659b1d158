{{- $tier := list $ "aggregator" -}}
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "weir.metadata" (list $ "-aggregator") | nindent 2 }}
spec:
  # Both tiers watch this number: it is the size of the ring.
  replicas: {{ .Values.aggregator.replicas }}
  serviceName: {{ include "weir.name" . }}-aggregator
  # The ring changes all at once, so its pods have to come and go together.
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      {{- include "weir.tierSelector" $tier | nindent 6 }}
  template:
    {{- include "weir.pod" $tier | nindent 4 }}
  volumeClaimTemplates:
    - apiVersion: v1
      kind: PersistentVolumeClaim
      metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.aggregator.storage.className }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources:
          requests:
            storage: {{ .Values.aggregator.storage.size }}
