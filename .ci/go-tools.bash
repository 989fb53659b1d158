# Sourced by .ci/run. Builds Helm and a Collector once for each version, and names them to the tests.
# shellcheck shell=bash

helm_version=v3.22.1
collector_version=v0.165.0 # as in collector.yaml

cache=${WEIR_CI_CACHE:-${XDG_CACHE_HOME:-${HOME:-/tmp}/.cache}/weir-ci}
export WEIR_TEST_HELM=$cache/helm-$helm_version/helm
export WEIR_TEST_OTELCOL=$cache/otelcol-$collector_version/otelcol

if [ ! -x "$WEIR_TEST_HELM" ]; then
  GOBIN=${WEIR_TEST_HELM%/*} go install "helm.sh/helm/v3/cmd/helm@$helm_version"
fi

if [ ! -x "$WEIR_TEST_OTELCOL" ]; then
  manifest=$PWD/.ci/collector.yaml
  mkdir -p "${WEIR_TEST_OTELCOL%/*}"
  (cd "${WEIR_TEST_OTELCOL%/*}" &&
    go run "go.opentelemetry.io/collector/cmd/builder@$collector_version" --config "$manifest")
fi
