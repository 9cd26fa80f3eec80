package org.segy.gateway.media.floor;

/** The bits of the Floor Indicator field (TS 24.380 8.2.3.15). */
public final class Indicator {
  public static final int NORMAL = 0x8000;
  public static final int BROADCAST = 0x4000;
  public static final int EMERGENCY = 0x1000;
  public static final int IMMINENT_PERIL = 0x0800;
  public static final int DUAL_FLOOR = 0x0200;
  public static final int MULTI_TALKER = 0x0080;

  private Indicator() {}

  /** A request pre-empts a talker of lower urgency. */
  static int urgency(int indicator) {
    return indicator & (EMERGENCY | IMMINENT_PERIL);
  }
}
