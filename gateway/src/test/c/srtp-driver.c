/*
 * Runs packets through libsrtp2.
 *
 *   srtp-driver seal|open SUITE KEY_AND_SALT MKI
 *
 * Each input line is "rtp HEX" or "rtcp HEX", answered with the result in hex or "error N"; or
 * "roc HEX", which sets the roll-over counter of SSRC 12345678 and is not answered.
 */
#include <srtp2/srtp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int from_hex(const char *hex, unsigned char *out) {
  int length = strlen(hex) / 2;
  for (int i = 0; i < length; i++) sscanf(hex + 2 * i, "%2hhx", &out[i]);
  return length;
}

int main(int argc, char **argv) {
  static unsigned char key[64], mki[128];
  static _Alignas(4) unsigned char packet[4096];
  static char kind[8], hex[4096];
  if (argc != 5 || srtp_init()) return 2;
  int seal = strcmp(argv[1], "seal") == 0;
  from_hex(argv[3], key);
  srtp_master_key_t master = {.key = key, .mki_id = mki, .mki_size = from_hex(argv[4], mki)};
  srtp_master_key_t *masters[] = {&master};
  int use_mki = master.mki_size > 0;

  srtp_policy_t policy = {.ssrc = {ssrc_specific, 0x12345678}, .keys = masters, .num_master_keys = 1};
  if (strcmp(argv[2], "AEAD_AES_128_GCM") == 0) {
    srtp_crypto_policy_set_aes_gcm_128_16_auth(&policy.rtp);
  } else {
    srtp_crypto_policy_set_aes_cm_128_hmac_sha1_80(&policy.rtp);
  }
  policy.rtcp = policy.rtp;
  srtp_t session;
  if (srtp_create(&session, &policy)) return 2;

  while (scanf("%7s %4095s", kind, hex) == 2) {
    if (strcmp(kind, "roc") == 0) {
      if (srtp_set_stream_roc(session, policy.ssrc.value, strtoul(hex, NULL, 16))) return 2;
      continue;
    }
    int length = from_hex(hex, packet);
    int status;
    if (strcmp(kind, "rtp") == 0) {
      status = seal ? srtp_protect_mki(session, packet, &length, use_mki, 0)
                    : srtp_unprotect_mki(session, packet, &length, use_mki);
    } else {
      status = seal ? srtp_protect_rtcp_mki(session, packet, &length, use_mki, 0)
                    : srtp_unprotect_rtcp_mki(session, packet, &length, use_mki);
    }
    if (status) printf("error %d", status);
    for (int i = 0; !status && i < length; i++) printf("%02x", packet[i]);
    putchar('\n');
  }
  return 0;
}
