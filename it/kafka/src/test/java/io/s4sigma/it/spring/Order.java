package io.s4sigma.it.spring;

/** The page's {@code com.example.Order}. */
public record Order(String card, long cents) {}
