# The image's configuration until another is mounted. Loopback would be unreachable in a container.
listen:
  otlp_grpc: ":4317"
  http: ":4318"
  statsd_udp: ":8125"
  admin: ":8480"
data_dir: /var/lib/weir/data
