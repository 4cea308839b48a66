package io.s4sigma.lab.internal.experiments;

import io.s4sigma.lab.internal.algebra.Vector;
import java.awt.AWTError;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.font.FontRenderContext;
import java.io.IOException;
import java.util.function.ToIntFunction;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.plot.CombinedDomainXYPlot;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/** Draws the example's state and plaintext errors, as the paper's Figure 4 does. */
public final class ErrorPlot {
  static {
    // Drawing into a file needs no display, and a stale DISPLAY would make it fail.
    System.getProperties().putIfAbsent("java.awt.headless", "true");
  }

  private ErrorPlot() {}

  /** Slim runtimes fail here in several ways, according to which part they lack. */
  public static boolean canDrawText() {
    try {
      Font font = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
      return font.getStringBounds("t", new FontRenderContext(null, true, true)).getWidth() > 0;
    } catch (RuntimeException | LinkageError | InternalError | AWTError e) {
      return false;
    }
  }

  public static byte[] png(PaperExample example) throws IOException {
    CombinedDomainXYPlot plots = new CombinedDomainXYPlot(axis("step t", 0.7, 10.3));
    XYPlot state = panel("wrong state symbols", series(example, PaperExample.Step::stateErrors));
    plots.add(state);
    plots.add(
        panel("wrong plaintext symbols", series(example, PaperExample.Step::plaintextErrors)));
    plots.setGap(16);
    plots.setFixedLegendItems(state.getLegendItems());
    JFreeChart chart = new JFreeChart("The receiver synchronizes: GF(7), n = 3", plots);
    chart.setBackgroundPaint(Color.WHITE);
    return ChartUtils.encodeAsPNG(chart.createBufferedImage(760, 480));
  }

  /** The errors in each step, from the paper's start state and from the slowest one. */
  public static XYSeriesCollection series(
      PaperExample example, ToIntFunction<PaperExample.Step> errors) {
    XYSeriesCollection lines = new XYSeriesCollection();
    lines.addSeries(line("the paper's start state", example, PaperExample.RECEIVER_START, errors));
    lines.addSeries(line("a slowest start state", example, example.slowestStart(), errors));
    return lines;
  }

  private static XYSeries line(
      String name, PaperExample example, Vector start, ToIntFunction<PaperExample.Step> errors) {
    XYSeries line = new XYSeries(name + " " + start);
    example.run(start).forEach(step -> line.add(step.t(), errors.applyAsInt(step)));
    return line;
  }

  private static XYPlot panel(String label, XYSeriesCollection lines) {
    XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer();
    renderer.setAutoPopulateSeriesShape(false);
    renderer.setSeriesPaint(0, new Color(0x0072B2));
    renderer.setSeriesStroke(0, new BasicStroke(2));
    renderer.setSeriesPaint(1, new Color(0xD55E00));
    renderer.setSeriesStroke(
        1,
        new BasicStroke(2, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, new float[] {6, 4}, 0));
    return new XYPlot(lines, null, axis(label, -0.3, 3.3), renderer);
  }

  private static NumberAxis axis(String label, double from, double to) {
    NumberAxis axis = new NumberAxis(label);
    axis.setStandardTickUnits(NumberAxis.createIntegerTickUnits());
    axis.setRange(from, to);
    return axis;
  }
}
