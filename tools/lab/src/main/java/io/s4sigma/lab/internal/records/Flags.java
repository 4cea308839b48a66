package io.s4sigma.lab.internal.records;

/** The flags that the lab writes. */
public final class Flags {
  public static final int WINDOW = 0x01;
  public static final int ORDERED = 0x02;
  static final int TOPIC = 0x04;
  static final int KEY = 0x08;
  public static final int STREAM = 0x20;
  public static final int ALONE = 0x40;

  private Flags() {}
}
