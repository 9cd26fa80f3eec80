package org.segy.gateway.mcdata;

import java.util.Locale;
import org.segy.gateway.mcdata.wire.MessageType;
import org.segy.gateway.signalling.McService;

/** What a MESSAGE carries. */
enum Kind {
  SHORT_DATA(McService.MCDATA_SDS),
  FILE(McService.MCDATA_FD),
  SHORT_DATA_NOTIFICATION(McService.MCDATA_SDS),
  FILE_NOTIFICATION(McService.MCDATA_FD),
  /** Interworking security data (TS 29.582 clause 17). */
  LMR_KEYS(McService.MCDATA),
  /** The same between MCPTT servers (TS 29.379 14.1). */
  LMR_KEYS_OVER_MCPTT(McService.MCPTT);

  static final String LMR_MEDIA_TYPE = "application/vnd.3gpp.interworking-data";

  final McService service;

  Kind(McService service) {
    this.service = service;
  }

  static Kind of(MessageType type) {
    return switch (type) {
      case SDS_SIGNALLING_PAYLOAD, DATA_PAYLOAD -> SHORT_DATA;
      case FD_SIGNALLING_PAYLOAD -> FILE;
      case SDS_NOTIFICATION -> SHORT_DATA_NOTIFICATION;
      case FD_NOTIFICATION -> FILE_NOTIFICATION;
    };
  }

  boolean isNotification() {
    return this == SHORT_DATA_NOTIFICATION || this == FILE_NOTIFICATION;
  }

  boolean isLmr() {
    return this == LMR_KEYS || this == LMR_KEYS_OVER_MCPTT;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
