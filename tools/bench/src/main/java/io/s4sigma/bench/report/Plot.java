package io.s4sigma.bench.report;

import io.s4sigma.bench.contenders.Contender;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.math.RoundingMode;
import java.text.NumberFormat;
import java.util.List;
import java.util.Locale;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.CategoryAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.labels.StandardCategoryItemLabelGenerator;
import org.jfree.chart.plot.CategoryPlot;
import org.jfree.chart.renderer.category.BarRenderer;
import org.jfree.chart.renderer.category.StandardBarPainter;
import org.jfree.data.category.DefaultCategoryDataset;

/** Draws the medians of each part's main cases as bars, one panel above the other. */
public final class Plot {
  private static final int WIDTH = 900;
  private static final int HEIGHT = 270;

  static {
    System.getProperties().putIfAbsent("java.awt.headless", "true");
  }

  private Plot() {}

  public static byte[] png(List<Section> sections) throws IOException {
    BufferedImage image =
        new BufferedImage(WIDTH, HEIGHT * sections.size(), BufferedImage.TYPE_INT_RGB);
    Graphics2D canvas = image.createGraphics();
    for (int i = 0; i < sections.size(); i++) {
      panel(sections.get(i)).draw(canvas, new Rectangle(0, i * HEIGHT, WIDTH, HEIGHT));
    }
    canvas.dispose();
    return ChartUtils.encodeAsPNG(image);
  }

  private static JFreeChart panel(Section section) {
    DefaultCategoryDataset medians = new DefaultCategoryDataset();
    section
        .bars()
        .forEach(
            (name, comparison) ->
                comparison
                    .contenders()
                    .forEach(one -> medians.addValue(comparison.of(one).median(), one, name)));
    NumberAxis axis = new NumberAxis();
    axis.setUpperMargin(0.15);
    JFreeChart chart =
        new JFreeChart(
            section.title() + ": " + section.unit(),
            new Font(Font.SANS_SERIF, Font.BOLD, 15),
            new CategoryPlot(medians, new CategoryAxis(), axis, bars(medians)),
            true);
    chart.setBackgroundPaint(Color.WHITE);
    return chart;
  }

  private static BarRenderer bars(DefaultCategoryDataset medians) {
    BarRenderer bars = new BarRenderer();
    bars.setBarPainter(new StandardBarPainter());
    bars.setShadowVisible(false);
    bars.setItemMargin(0.05);
    for (int series = 0; series < medians.getRowCount(); series++) {
      bars.setSeriesPaint(series, colour((Contender) medians.getRowKey(series)));
    }
    bars.setLegendItemLabelGenerator((data, series) -> ((Contender) data.getRowKey(series)).label);
    NumberFormat asInTheTables = NumberFormat.getIntegerInstance(Locale.US);
    asInTheTables.setRoundingMode(RoundingMode.HALF_UP);
    bars.setDefaultItemLabelGenerator(new StandardCategoryItemLabelGenerator("{2}", asInTheTables));
    bars.setDefaultItemLabelsVisible(true);
    return bars;
  }

  private static Color colour(Contender contender) {
    return new Color(
        switch (contender) {
          case PLAIN -> 0x999999;
          case TINK -> 0xD55E00;
          case TINK_DICTIONARY -> 0xE69F00;
          case S4_FORMAT_1, S4_FORMAT_2, S4_FORMAT_2_DICTIONARY -> 0xCC79A7;
          case S4 -> 0x0072B2;
          case S4_ZSTD -> 0x009E73;
          case S4_DICTIONARY -> 0x56B4E9;
        });
  }
}
