/*
 * Runs wolfSSL's SAKKE and ECCSI for WolfSsl.java, one request a line.
 *
 *   request: COMMAND [HEX]...
 *   reply:   STATUS CPU_NANOSECONDS [HEX]...     (a status other than 0 is a refusal)
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <wolfssl/options.h>
#include <wolfssl/wolfcrypt/eccsi.h>
#include <wolfssl/wolfcrypt/sakke.h>

#define SHA256_HASH WC_HASH_TYPE_SHA256
#define TRY(call) do { int status = (call); if (status != 0) return status; } while (0)

enum { MAX_OCTETS = 8192, MAX_FIELDS = 4, POINT = 257, SSV = 16, REFUSED = 1 };

typedef struct { byte data[MAX_OCTETS]; word32 size; } Octets;

static Octets in[MAX_FIELDS], out[MAX_FIELDS];
static WC_RNG rng;
static SakkeKey sakke_master, sender, receiver;
static EccsiKey eccsi_master, signer, verifier;
static ecc_point *point;
static mp_int ssk;

/* The next field of the reply, which wolfSSL may shorten. */
static Octets *reply(word32 size) {
  Octets *field = out;
  while (field->size != 0) field++;
  field->size = size;
  return field;
}

static int reply_sakke_point(void) {
  Octets *encoded = reply(POINT);
  return wc_EncodeSakkeRsk(&sakke_master, point, encoded->data, &encoded->size, 0);
}

/* Starts afresh, as a key remembers the last identity's point even under a new KMS. */
static int import_z(SakkeKey *key, const Octets *z) {
  wc_FreeSakkeKey(key);
  TRY(wc_InitSakkeKey_ex(key, 128, ECC_SAKKE_1, NULL, INVALID_DEVID));
  return wc_ImportSakkePublicKey(key, z->data, z->size, 1);
}

static int import_kpak(EccsiKey *key, const Octets *kpak) {
  wc_FreeEccsiKey(key);
  TRY(wc_InitEccsiKey(key, NULL, INVALID_DEVID));
  return wc_ImportEccsiPublicKey(key, kpak->data, kpak->size, 1);
}

static int hash_identity(EccsiKey *key, const Octets *id) {
  byte hs[WC_MAX_DIGEST_SIZE], size = sizeof hs;
  TRY(wc_HashEccsiId(key, SHA256_HASH, id->data, id->size, point, hs, &size));
  return wc_SetEccsiHash(key, hs, size);
}

/* z -> Z */
static int sakke_kms(void) {
  TRY(wc_ImportSakkePrivateKey(&sakke_master, in[0].data, in[0].size));
  TRY(wc_MakeSakkePublicKey(&sakke_master, point));
  return reply_sakke_point();
}

/* identity -> RSK */
static int sakke_issue(void) {
  TRY(wc_MakeSakkeRsk(&sakke_master, in[0].data, in[0].size, point));
  return reply_sakke_point();
}

/* Z -> */
static int send_under(void) { return import_z(&sender, &in[0]); }

/* identity SSV -> R || H */
static int encapsulate(void) {
  byte *data = reply(POINT + SSV)->data;
  word16 size = POINT;
  memcpy(data + POINT, in[1].data, SSV);
  TRY(wc_MakeSakkePointI(&sender, in[0].data, in[0].size));
  TRY(wc_SetSakkeIdentity(&sender, in[0].data, in[0].size));
  return wc_MakeSakkeEncapsulatedSSV(&sender, SHA256_HASH, data + POINT, SSV, data, &size);
}

/* Z identity RSK -> */
static int receive_as(void) {
  TRY(import_z(&receiver, &in[0]));
  TRY(wc_MakeSakkePointI(&receiver, in[1].data, in[1].size));
  TRY(wc_SetSakkeIdentity(&receiver, in[1].data, in[1].size));
  TRY(wc_DecodeSakkeRsk(&receiver, in[2].data, in[2].size, point));
  return wc_SetSakkeRsk(&receiver, point, NULL, 0);
}

/* R || H -> SSV */
static int decapsulate(void) {
  byte *ssv = reply(SSV)->data;
  memcpy(ssv, in[0].data + POINT, SSV);
  return wc_DeriveSakkeSSV(&receiver, SHA256_HASH, ssv, SSV, in[0].data, POINT);
}

/* -> KSAK KPAK */
static int eccsi_kms(void) {
  Octets *ksak = reply(32), *kpak = reply(65);
  wc_FreeEccsiKey(&eccsi_master);
  TRY(wc_InitEccsiKey(&eccsi_master, NULL, INVALID_DEVID));
  TRY(wc_MakeEccsiKey(&eccsi_master, &rng));
  TRY(wc_ExportEccsiPrivateKey(&eccsi_master, ksak->data, &ksak->size));
  return wc_ExportEccsiPublicKey(&eccsi_master, kpak->data, &kpak->size, 0);
}

/* identity -> SSK PVT */
static int eccsi_issue(void) {
  Octets *key = reply(32), *pvt = reply(65);
  TRY(wc_MakeEccsiPair(&eccsi_master, &rng, SHA256_HASH, in[0].data, in[0].size, &ssk, point));
  TRY(wc_EncodeEccsiSsk(&eccsi_master, &ssk, key->data, &key->size));
  return wc_EncodeEccsiPvt(&eccsi_master, point, pvt->data, &pvt->size, 0);
}

/* KPAK identity SSK PVT -> */
static int sign_as(void) {
  int valid = 0;
  TRY(import_kpak(&signer, &in[0]));
  TRY(wc_DecodeEccsiSsk(&signer, in[2].data, in[2].size, &ssk));
  TRY(wc_DecodeEccsiPvt(&signer, in[3].data, in[3].size, point));
  TRY(wc_ValidateEccsiPair(&signer, SHA256_HASH, in[1].data, in[1].size, &ssk, point, &valid));
  TRY(wc_SetEccsiPair(&signer, &ssk, point));
  return valid ? hash_identity(&signer, &in[1]) : REFUSED;
}

/* message -> signature */
static int sign(void) {
  Octets *signature = reply(129);
  return wc_SignEccsiHash(
      &signer, &rng, SHA256_HASH, in[0].data, in[0].size, signature->data, &signature->size);
}

/* KPAK -> */
static int verify_under(void) { return import_kpak(&verifier, &in[0]); }

/* identity message signature -> */
static int verify(void) {
  int valid = 0;
  TRY(wc_DecodeEccsiPvtFromSig(&verifier, in[2].data, in[2].size, point));
  TRY(hash_identity(&verifier, &in[0]));
  TRY(wc_VerifyEccsiHash(
      &verifier, SHA256_HASH, in[1].data, in[1].size, in[2].data, in[2].size, &valid));
  return valid ? 0 : REFUSED;
}

static const struct { const char *name; int (*run)(void); } COMMANDS[] = {
    {"sakke-kms", sakke_kms},       {"sakke-issue", sakke_issue}, {"send-under", send_under},
    {"encapsulate", encapsulate},   {"receive-as", receive_as},   {"decapsulate", decapsulate},
    {"eccsi-kms", eccsi_kms},       {"eccsi-issue", eccsi_issue}, {"sign-as", sign_as},
    {"verify-under", verify_under}, {"sign", sign},               {"verify", verify},
};

static int run(const char *name) {
  for (size_t i = 0; i < sizeof COMMANDS / sizeof *COMMANDS; i++) {
    if (strcmp(name, COMMANDS[i].name) == 0) return COMMANDS[i].run();
  }
  fprintf(stderr, "unknown command %s\n", name);
  exit(2);
}

static void parse(Octets *field, const char *hex) {
  field->size = 0;
  while (hex && field->size < MAX_OCTETS && sscanf(hex, "%2hhx", &field->data[field->size]) == 1) {
    field->size++;
    hex += 2;
  }
}

static long long cpu_nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static int start(void) {
  TRY(wolfCrypt_Init());
  TRY(wc_InitRng(&rng));
  TRY(wc_InitSakkeKey_ex(&sakke_master, 128, ECC_SAKKE_1, NULL, INVALID_DEVID));
  TRY(mp_init(&ssk));
  return (point = wc_ecc_new_point()) == NULL;
}

int main(void) {
  char *line = NULL;
  size_t capacity = 0;
  if (start() != 0) return 2;
  while (getline(&line, &capacity, stdin) > 0) {
    const char *name = strtok(line, " \n");
    for (int i = 0; i < MAX_FIELDS; i++) {
      parse(&in[i], strtok(NULL, " \n"));
      out[i].size = 0;
    }
    long long before = cpu_nanoseconds();
    int status = run(name);
    printf("%d %lld", status, cpu_nanoseconds() - before);
    for (int i = 0; i < MAX_FIELDS && out[i].size != 0; i++) {
      putchar(' ');
      for (word32 j = 0; j < out[i].size; j++) printf("%02x", out[i].data[j]);
    }
    putchar('\n');
    fflush(stdout);
  }
  return 0;
}
