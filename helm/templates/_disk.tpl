{{/* A size as Weir or Kubernetes writes it, in bytes. What is no size, such as ${NAME}, gives 0. */}}
{{- define "weir.bytes" -}}
{{- $text := kindIs "float64" . | ternary (int64 . | toString) (toString .) -}}
{{- $bytes := 0.0 -}}
{{- if regexMatch `^\d+(\.\d+)? ?([KMGTkmgt]i?)?[Bb]?$` $text -}}
{{- $bytes = regexFind `^[\d.]+` $text | float64 -}}
{{- $power := get (dict "K" 1 "M" 2 "G" 3 "T" 4) (regexFind "[KMGT]" (upper $text)) | default 0 -}}
{{- range until $power }}{{ $bytes = mulf $bytes (contains "i" $text | ternary 1024 1000) }}{{ end -}}
{{- end -}}
{{- int64 $bytes -}}
{{- end }}

{{/*
Takes (list $ CONFIG), and fails if the configuration's disk budgets add up to more than the volume.
On a volume too small for Weir's defaults, it first sets each budget that is not given, in
proportion, so that the defaults would take half.
*/}}
{{- define "weir.fitDisk" -}}
{{- $storage := (first .).Values.aggregator.storage -}}
{{- $config := last . -}}
{{- $size := $storage.resizedTo | default $storage.size -}}
{{- $volume := include "weir.bytes" $size | int64 -}}
{{- $mebibyte := 1048576 -}}

{{- $budgets := list
  (dict "section" $config.aggregator "key" "max_log_bytes" "defaultMiB" 2048)
  (dict "section" $config.aggregator "key" "max_hint_bytes" "defaultMiB" 2048) -}}
{{- range $config.remote_write -}}
{{- $budgets = append $budgets (dict "section" . "key" "max_queue_bytes" "defaultMiB" 1024) -}}
{{- end -}}
{{- $defaults := 0 -}}
{{- range $budgets }}{{ $defaults = add $defaults (mul .defaultMiB $mebibyte) }}{{ end -}}

{{- $total := 0 -}}
{{- $terms := list -}}
{{- range $budgets -}}
{{- $given := not (empty (get .section .key)) -}}
{{- if and (not $given) (gt $defaults $volume) -}}
{{- $_ := set .section .key (printf "%dMiB" (max 1 (div (mul .defaultMiB $volume) (mul 2 $defaults)))) -}}
{{- end -}}
{{- $bytes := get .section .key | default (printf "%dMiB" .defaultMiB) | include "weir.bytes" | int64 -}}
{{- $total = add $total $bytes -}}
{{- $terms = append $terms (printf "%s %dMiB%s" .key (div $bytes $mebibyte) (ternary "" " by default" $given)) -}}
{{- end -}}
{{- if gt $total $volume -}}
{{- fail (printf "the disk budgets (%s) add up to %dMiB, which exceeds the aggregators' volume of %s: lower them in config.aggregator and remoteWrite.options, or raise aggregator.storage.size (after the install, grow the claims and set aggregator.storage.resizedTo)" (join ", " $terms) (div $total $mebibyte) $size) -}}
{{- end -}}
{{- end }}
