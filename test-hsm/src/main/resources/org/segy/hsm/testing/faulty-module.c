/*
 * A PKCS#11 module that passes calls to another, except as a control file says. It uses three
 * files beside itself, so it can be steered from outside the process that loaded it:
 *
 *   real-module.so   the module to call
 *   fault            "none", "vanish", "hide", "hang", "error CODE" or "flags BITS", in hex
 *   logins           gains one octet for each C_Login that reaches the real module
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <limits.h>
#include <p11-kit-1/p11-kit/pkcs11.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define HANG_POLL_MICROSECONDS 10000

struct fault {
  char name[16];
  CK_ULONG value;
};

static CK_FUNCTION_LIST *real;
static CK_FUNCTION_LIST proxy;
static char fault_path[PATH_MAX], logins_path[PATH_MAX];

/* As with real devices, a token that has been removed stays so until the module starts afresh. */
static atomic_int removed;

static int is(struct fault fault, const char *name) { return strcmp(fault.name, name) == 0; }

/* The present fault, once any hang has ended. */
static struct fault await_fault(void) {
  for (;;) {
    struct fault fault = {"none", 0};
    FILE *file = fopen(fault_path, "re");
    if (file) {
      if (fscanf(file, "%15s %lx", fault.name, &fault.value) < 2) fault.value = 0;
      fclose(file);
    }
    if (is(fault, "vanish")) removed = 1;
    if (!is(fault, "hang")) return fault;
    usleep(HANG_POLL_MICROSECONDS);
  }
}

static CK_RV failure(struct fault fault) {
  if (removed) return CKR_DEVICE_REMOVED;
  return is(fault, "error") ? fault.value : CKR_OK;
}

/* Declares `fault`, and returns the error that it causes, if any. */
#define OBEY_FAULT                      \
  struct fault fault = await_fault();   \
  if (failure(fault)) return failure(fault)

static CK_RV finalize(void *reserved) {
  removed = 0;
  return real->C_Finalize(reserved);
}

static CK_RV get_slot_list(CK_BBOOL present, CK_SLOT_ID *slots, CK_ULONG *count) {
  struct fault fault = await_fault();
  if (removed) {
    *count = 0;
    return CKR_OK;
  }
  return failure(fault) ? failure(fault) : real->C_GetSlotList(present, slots, count);
}

static CK_RV get_token_info(CK_SLOT_ID slot, CK_TOKEN_INFO *info) {
  OBEY_FAULT;
  CK_RV result = real->C_GetTokenInfo(slot, info);
  if (result == CKR_OK && is(fault, "flags")) info->flags |= fault.value;
  return result;
}

static CK_RV open_session(CK_SLOT_ID slot, CK_FLAGS flags, void *application, CK_NOTIFY notify,
                          CK_SESSION_HANDLE *session) {
  OBEY_FAULT;
  return real->C_OpenSession(slot, flags, application, notify, session);
}

static CK_RV get_session_info(CK_SESSION_HANDLE session, CK_SESSION_INFO *info) {
  OBEY_FAULT;
  return real->C_GetSessionInfo(session, info);
}

static CK_RV login(CK_SESSION_HANDLE session, CK_USER_TYPE user, CK_BYTE *pin, CK_ULONG length) {
  OBEY_FAULT;
  FILE *logins = fopen(logins_path, "ae");
  if (!logins) return CKR_GENERAL_ERROR;
  fputc('.', logins);
  fclose(logins);
  return real->C_Login(session, user, pin, length);
}

static CK_RV find_objects(CK_SESSION_HANDLE session, CK_OBJECT_HANDLE *objects, CK_ULONG limit,
                          CK_ULONG *count) {
  OBEY_FAULT;
  CK_RV result = real->C_FindObjects(session, objects, limit, count);
  if (is(fault, "hide")) *count = 0;
  return result;
}

static CK_RV sign_init(CK_SESSION_HANDLE session, CK_MECHANISM *mechanism, CK_OBJECT_HANDLE key) {
  OBEY_FAULT;
  return is(fault, "hide") ? CKR_KEY_HANDLE_INVALID : real->C_SignInit(session, mechanism, key);
}

static void beside(char path[PATH_MAX], const char *own_path, const char *name) {
  snprintf(path, PATH_MAX, "%.*s/%s", (int)(strrchr(own_path, '/') - own_path), own_path, name);
}

__attribute__((constructor)) static void load_real_module(void) {
  Dl_info self;
  char real_path[PATH_MAX];
  if (!dladdr(&proxy, &self) || !strchr(self.dli_fname, '/')) return;
  beside(real_path, self.dli_fname, "real-module.so");
  beside(fault_path, self.dli_fname, "fault");
  beside(logins_path, self.dli_fname, "logins");

  void *module = dlopen(real_path, RTLD_NOW | RTLD_LOCAL);
  CK_C_GetFunctionList get_list = module ? dlsym(module, "C_GetFunctionList") : NULL;
  if (!get_list || get_list(&real) != CKR_OK) return;
  proxy = *real;
  proxy.C_Finalize = finalize;
  proxy.C_GetSlotList = get_slot_list;
  proxy.C_GetTokenInfo = get_token_info;
  proxy.C_OpenSession = open_session;
  proxy.C_GetSessionInfo = get_session_info;
  proxy.C_Login = login;
  proxy.C_FindObjects = find_objects;
  proxy.C_SignInit = sign_init;
}

CK_RV C_GetFunctionList(CK_FUNCTION_LIST **list) {
  *list = &proxy;
  return real ? CKR_OK : CKR_GENERAL_ERROR;
}
