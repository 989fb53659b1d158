package dev.weir.query.internal.promql;

/** What an expression yields. */
public enum ValueType {
  SCALAR("a scalar"),
  STRING("a string"),
  VECTOR("an instant vector"),
  MATRIX("a range vector"),
  /** The result of a function that is not known, which is accepted anywhere. */
  ANY("any value");

  private final String description;

  ValueType(String description) {
    this.description = description;
  }

  public String description() {
    return description;
  }
}
