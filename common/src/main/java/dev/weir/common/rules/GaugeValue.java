package dev.weir.common.rules;

/** Which of its values in a window a gauge series gives. */
public enum GaugeValue {
  NEWEST,
  MAX
}
