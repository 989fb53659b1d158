package dev.weir.client;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Target;

/** Marks an optional tag in generated code, which may need no library but this one. */
@Documented
@Target(ElementType.PARAMETER)
public @interface Nullable {}
