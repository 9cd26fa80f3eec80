package org.segy.mikeysakke.mikey;

/**
 * How the key parameters are wrapped for sending. TS 33.180 E.6 leaves three details open, and
 * implementations have settled them differently. All forms are accepted from everyone.
 */
public enum KeyParameterContainer {
  STREAMWIDE(0x43, 0x00, false),
  OPENMCX(0x0a, 0x78, true),
  CONFORMANCE(0xc3, 0x00, false);

  final int messageType;
  final int payloadIei;
  final boolean elementHeaderInside;

  KeyParameterContainer(int messageType, int payloadIei, boolean elementHeaderInside) {
    this.messageType = messageType;
    this.payloadIei = payloadIei;
    this.elementHeaderInside = elementHeaderInside;
  }
}
