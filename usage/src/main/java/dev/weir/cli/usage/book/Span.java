package dev.weir.cli.usage.book;

/** A stretch of a keeper's time. */
public record Span(long fromMillis, long toMillis) {}
