package io.s4sigma.bench.report;

import java.util.Map;

/**
 * What one part found.
 *
 * @param text its tables, in Markdown
 * @param unit what the bars of its plot measure
 * @param bars the main cases, by name, or none for a part without a plot
 */
public record Section(String title, String text, String unit, Map<String, Comparison> bars) {}
