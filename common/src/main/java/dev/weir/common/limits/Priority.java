package dev.weir.common.limits;

/** Within a pool, the last of these is shed first. */
public enum Priority {
  HIGH,
  DEFAULT,
  LOW
}
