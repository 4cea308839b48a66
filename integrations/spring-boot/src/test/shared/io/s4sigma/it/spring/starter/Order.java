package io.s4sigma.it.spring.starter;

/** The listeners of these tests reject one with negative cents, and quote it. */
public record Order(String card, int cents) {
  static final String CARD = "4000-0000-0000-0002";
  static final Order GOOD = new Order(CARD, 1);
  static final Order LATER = new Order(CARD, 2);
  static final Order BAD = new Order(CARD, -1);

  Order charged() {
    if (cents < 0) {
      throw new IllegalArgumentException("cannot charge " + this);
    }
    return this;
  }

  String json() {
    return "{\"card\":\"" + card + "\",\"cents\":" + cents + "}";
  }
}
