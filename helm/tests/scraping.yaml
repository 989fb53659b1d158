remoteWrite:
  url: http://store.example/push
nodeRouter:
  enabled: true
networkPolicy:
  enabled: true
config:
  pods:
    labels: {app: app.kubernetes.io/name}
  scrape:
    jobs:
      - job_name: database
        bearer_token_file: /etc/database/token
        static_configs: [{targets: ["db.example:9187"]}]
      - job_name: both
        namespaces: [shop]
        static_configs: [{targets: ["cache.example:9121"]}]
      - job_name: api
        scrape_interval: 1m
