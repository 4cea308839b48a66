package io.s4sigma.core.log;

/** A partition's offsets from {@code start} up to, but without, {@code end}. */
public record Stretch(long start, long end) {}
