apiVersion: v2
name: weir
description: A streaming metrics aggregator whose rollups stay exact.
type: application
version: 0.1.0
appVersion: 0.1.0
keywords: [metrics, opentelemetry, prometheus, statsd]
