# For promtool test rules. Each alert is quiet at 14m, through any passing trouble, and fires at 40m.
rule_files: [../files/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'weir_build_info{job="weir-router", pod="r"}', values: 1x19 stale}
      - {series: 'weir_build_info{job="weir-aggregator", pod="a"}', values: 1x60}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirRoutersAbsent}
      - eval_time: 40m
        alertname: WeirRoutersAbsent
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "No router is reporting."}
  - interval: 1m
    input_series:
      - {series: 'weir_unreachable_aggregators{job="weir-router", pod="r"}', values: 0x9 1x4 0x4 1x40}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirAggregatorUnreachable}
      - eval_time: 40m
        alertname: WeirAggregatorUnreachable
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Routers cannot reach an aggregator, whose samples wait as hints."}
  - interval: 1m
    input_series:
      - {series: 'weir_failed_frames_total{job="weir-router", pod="r"}', values: 0x9 5x9 60+60x40}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirRefusingSamples}
      - eval_time: 40m
        alertname: WeirRefusingSamples
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "No aggregator takes some of the samples, so senders have to retry."}
  - interval: 1m
    input_series:
      - {series: 'weir_dropped_samples_total{job="weir-aggregator", pod="a", reason="queue_full"}', values: 0x19 60+60x40}
      - {series: 'weir_dropped_samples_total{job="weir-router", pod="r", reason="rule"}', values: 0+60x60}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirLosingSamples}
      - eval_time: 40m
        alertname: WeirLosingSamples
        exp_alerts:
          - exp_labels: {severity: critical, reason: queue_full}
            exp_annotations: {summary: "Valid samples are being lost: queue_full."}
  - interval: 1m
    input_series:
      - {series: 'weir_dropped_samples_total{job="weir-router", pod="r", reason="malformed"}', values: 0+60x60}
      - {series: 'weir_dropped_samples_total{job="weir-router", pod="r", reason="rule"}', values: 0+60x60}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirInvalidSamples}
      - eval_time: 40m
        alertname: WeirInvalidSamples
        exp_alerts:
          - exp_labels: {severity: info, reason: malformed}
            exp_annotations: {summary: "Senders or rules give samples that cannot be used: malformed."}
  - interval: 1m
    input_series:
      - {series: 'weir_statsd_kernel_dropped_datagrams_total{job="weir-router", pod="r"}', values: 0x9 5x9 60+60x40}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirLosingDatagrams}
      - eval_time: 40m
        alertname: WeirLosingDatagrams
        exp_alerts:
          - exp_labels: {severity: warning, job: weir-router, pod: r}
            exp_annotations: {summary: "r reads StatsD more slowly than it arrives."}
  - interval: 1m
    input_series:
      - {series: 'weir_remote_write_queue_age_seconds{job="weir-aggregator", pod="a", destination="store"}', values: 200x19 260+60x40}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirStoreBehind}
      - eval_time: 40m
        alertname: WeirStoreBehind
        exp_alerts:
          - exp_labels: {severity: critical, destination: store}
            exp_annotations: {summary: "Rollups have waited over five minutes for store."}
  - interval: 1m
    input_series:
      - {series: 'weir_log_lag_bytes{job="weir-aggregator", pod="a"}', values: 1000000x19 100000000x40}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirAggregatorBehind}
      - eval_time: 40m
        alertname: WeirAggregatorBehind
        exp_alerts:
          - exp_labels: {severity: warning, job: weir-aggregator, pod: a}
            exp_annotations: {summary: "a folds samples more slowly than they arrive."}
  - interval: 1m
    input_series:
      - {series: 'weir_disk_failing{job="weir-aggregator", pod="a"}', values: 0x19 1x40}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirDiskFailing}
      - eval_time: 40m
        alertname: WeirDiskFailing
        exp_alerts:
          - exp_labels: {severity: critical, job: weir-aggregator, pod: a}
            exp_annotations: {summary: "a cannot write to its volume, or has nearly filled it."}
  - interval: 1m
    input_series:
      - {series: 'weir_set_aside_records{job="weir-aggregator", pod="a"}', values: 0x19 1x40}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirRecordSetAside}
      - eval_time: 40m
        alertname: WeirRecordSetAside
        exp_alerts:
          - exp_labels: {severity: critical, job: weir-aggregator, pod: a}
            exp_annotations: {summary: "a has left out a record that killed it twice."}
  - interval: 1m
    input_series:
      - {series: 'weir_missing_slots{job="weir-aggregator", pod="a"}', values: 0x9 900x4 0x45}
      - {series: 'weir_leaving_slots{job="weir-aggregator", pod="a"}', values: 0x19 900x40}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirHandoverStuck}
      - eval_time: 40m
        alertname: WeirHandoverStuck
        exp_alerts:
          - exp_labels: {severity: warning, job: weir-aggregator, pod: a}
            exp_annotations: {summary: "a has not finished a handover."}
  - interval: 1m
    input_series:
      - {series: 'weir_kubernetes_ring_current{job="weir-router", pod="r"}', values: 1x9 0x4 1x4 0x40}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirRingStale}
      - eval_time: 40m
        alertname: WeirRingStale
        exp_alerts:
          - exp_labels: {severity: warning, job: weir-router, pod: r}
            exp_annotations: {summary: "r cannot read the ring from Kubernetes, and keeps the last one."}
  - interval: 1m
    input_series:
      - {series: 'weir_config_last_reload_successful{job="weir-router", pod="r"}', values: 1x19 0x40}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirConfigRefused}
      - eval_time: 40m
        alertname: WeirConfigRefused
        exp_alerts:
          - exp_labels: {severity: warning, job: weir-router, pod: r}
            exp_annotations: {summary: "r refused its new configuration, and would not survive a restart."}
  - interval: 1m
    input_series:
      - {series: 'weir_gc_seconds_total{job="weir-aggregator", pod="a"}', values: 0+1x19 50+30x40}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirMemoryShort}
      - eval_time: 40m
        alertname: WeirMemoryShort
        exp_alerts:
          - exp_labels: {severity: warning, job: weir-aggregator, pod: a}
            exp_annotations: {summary: "a spends over a fifth of its time collecting garbage."}
  - interval: 1m
    input_series:
      - {series: 'weir_overflow_samples_total{job="weir-aggregator", pod="a"}', values: 0x9 5x9 60+60x40}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirSeriesOverflowing}
      - eval_time: 40m
        alertname: WeirSeriesOverflowing
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A metric is past its limit, and its new series fold into one."}
  - interval: 1m
    input_series:
      - {series: 'weir_pool_shed_series{job="weir-aggregator", pod="a", pool="p"}', values: 5x60}
      - {series: 'weir_pools_enforcing{job="weir-aggregator", pod="a"}', values: 0x19 1x40}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirPoolShedding}
      - eval_time: 40m
        alertname: WeirPoolShedding
        exp_alerts:
          - exp_labels: {severity: warning, pool: p}
            exp_annotations: {summary: "Series of the pool p are being shed."}
  - interval: 1m
    input_series:
      - {series: 'weir_taken_slots{job="weir-aggregator", pod="a"}', values: 0x10 1x3 0x4 1x40}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirAggregatorTakenOver}
      - eval_time: 40m
        alertname: WeirAggregatorTakenOver
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "An aggregator is gone, and the others write its rollups."}
  - interval: 1m
    input_series:
      - {series: 'weir_fenced{job="weir-aggregator", pod="a"}', values: 0x10 1x3 0x4 1x40}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirAggregatorFenced}
      - eval_time: 40m
        alertname: WeirAggregatorFenced
        exp_alerts:
          - exp_labels: {severity: critical, job: weir-aggregator, pod: a}
            exp_annotations: {summary: "a has no lease, and writes nothing."}
  - interval: 1m
    input_series:
      - {series: 'weir_arbiter_failing{job="weir-aggregator", pod="a"}', values: 0x10 1x3 0x4 1x40}
    alert_rule_test:
      - {eval_time: 14m, alertname: WeirTakeoverUnavailable}
      - eval_time: 40m
        alertname: WeirTakeoverUnavailable
        exp_alerts:
          - exp_labels: {severity: warning, job: weir-aggregator, pod: a}
            exp_annotations: {summary: "a cannot use its Lease, so nothing would be taken over."}
