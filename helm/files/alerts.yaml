# docs/operating.md says what to do about each alert.
groups:
  - name: weir
    rules:
      - alert: WeirRoutersAbsent
        expr: absent(weir_build_info{job=~"weir-router"})
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "No router is reporting."
      - alert: WeirAggregatorUnreachable
        expr: max(weir_unreachable_aggregators{job=~"weir-(node-)?router"}) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Routers cannot reach an aggregator, whose samples wait as hints."
      - alert: WeirAggregatorTakenOver
        expr: max(weir_taken_slots{job=~"weir-aggregator"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "An aggregator is gone, and the others write its rollups."
      - alert: WeirAggregatorFenced
        expr: weir_fenced{job=~"weir-aggregator"} > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.pod }} has no lease, and writes nothing."
      - alert: WeirTakeoverUnavailable
        expr: weir_arbiter_failing{job=~"weir-aggregator"} > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pod }} cannot use its Lease, so nothing would be taken over."
      - alert: WeirRefusingSamples
        expr: sum(rate(weir_failed_frames_total{job=~"weir-(node-)?router"}[2m])) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "No aggregator takes some of the samples, so senders have to retry."
      - alert: WeirLosingSamples
        expr: |
          sum by (reason) (increase(weir_dropped_samples_total{
            job=~"weir-((node-)?router|aggregator)",
            reason=~"overloaded|series_limit|input_series_limit|memory_limit|damaged_file|queue_full|store_rejected|taken_over"
          }[10m])) > 0
        labels: {severity: critical}
        annotations:
          summary: "Valid samples are being lost: {{ $labels.reason }}."
      - alert: WeirInvalidSamples
        expr: |
          sum by (reason) (rate(weir_dropped_samples_total{
            job=~"weir-((node-)?router|aggregator)",
            reason!~"overloaded|series_limit|input_series_limit|memory_limit|damaged_file|queue_full|store_rejected|taken_over|set_aside|rule|relabel|unmatched|pool|summary_quantile|no_store|store_deduplicated"
          }[5m])) > 0
        for: 30m
        labels: {severity: info}
        annotations:
          summary: "Senders or rules give samples that cannot be used: {{ $labels.reason }}."
      - alert: WeirLosingDatagrams
        expr: rate(weir_statsd_kernel_dropped_datagrams_total{job=~"weir-(node-)?router"}[5m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pod }} reads StatsD more slowly than it arrives."
      - alert: WeirStoreBehind
        expr: max by (destination) (weir_remote_write_queue_age_seconds{job=~"weir-aggregator"}) > 300
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Rollups have waited over five minutes for {{ $labels.destination }}."
      - alert: WeirAggregatorBehind
        expr: weir_log_lag_bytes{job=~"weir-aggregator"} > 64 * 1024 * 1024
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pod }} folds samples more slowly than they arrive."
      - alert: WeirDiskFailing
        expr: weir_disk_failing{job=~"weir-aggregator"} == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.pod }} cannot write to its volume, or has nearly filled it."
      - alert: WeirRecordSetAside
        expr: weir_set_aside_records{job=~"weir-aggregator"} > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.pod }} has left out a record that killed it twice."
      - alert: WeirHandoverStuck
        expr: weir_missing_slots{job=~"weir-aggregator"} + weir_leaving_slots{job=~"weir-aggregator"} > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pod }} has not finished a handover."
      - alert: WeirRingStale
        expr: weir_kubernetes_ring_current{job=~"weir-((node-)?router|aggregator)"} == 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pod }} cannot read the ring from Kubernetes, and keeps the last one."
      - alert: WeirConfigRefused
        expr: weir_config_last_reload_successful{job=~"weir-((node-)?router|aggregator|gateway)"} == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pod }} refused its new configuration, and would not survive a restart."
      - alert: WeirMemoryShort
        expr: rate(weir_gc_seconds_total{job=~"weir-((node-)?router|aggregator|gateway)"}[5m]) > 0.2
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pod }} spends over a fifth of its time collecting garbage."
      - alert: WeirSeriesOverflowing
        expr: sum(rate(weir_overflow_samples_total{job=~"weir-aggregator"}[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "A metric is past its limit, and its new series fold into one."
      - alert: WeirPoolShedding
        expr: |
          sum by (pool) (weir_pool_shed_series{job=~"weir-aggregator"}) > 0
          and on () max(weir_pools_enforcing{job=~"weir-aggregator"}) == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Series of the pool {{ $labels.pool }} are being shed."
