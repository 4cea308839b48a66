/*
 * A PKCS#11 library that passes each call on to SoftHSM, or fails as the file FAULTS says. That has
 * one line: a function, a code in hex, and "all" sessions or the "old" ones that were open when the
 * line appeared. In the function's place there may also be:
 *   any          each function that is wrapped here
 *   DecryptOnly  Decrypt, under a key that may not encrypt
 *   tag          Decrypt, where SoftHSM finds a wrong tag
 *   nonce        no failure, but each encryption gets another nonce than the caller's
 * Each session that is opened adds a byte to FAULTS.sessions.
 * Compile it with -DSOFTHSM="PATH" and -DFAULTS="PATH".
 */
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

typedef unsigned long word;
typedef word (*function)(word, word, word, word, word);
struct list { unsigned char version[2]; function at[68]; };
struct mechanism { word type; unsigned char **nonce; };

/* Places in CK_FUNCTION_LIST. */
enum { OPEN = 12, INFO = 15, LOGIN = 18, LOGOUT = 19, ENCRYPT_INIT = 29, ENCRYPT = 30, DECRYPT_INIT = 33, DECRYPT = 34 };

static struct list *real, ours;
static char line[64], name[32], scope[8];
static word code, last_session, last_old_session;

static void read_faults(void) {
  char now[sizeof line] = "";
  FILE *file = fopen(FAULTS, "r");
  if (file) {
    if (!fgets(now, sizeof now, file)) now[0] = 0;
    fclose(file);
  }
  if (strcmp(now, line)) {
    strcpy(line, now);
    last_old_session = last_session;
    if (sscanf(line, "%31s %lx %7s", name, &code, scope) != 3) name[0] = 0;
  }
}

static word fault(const char *called, const char *group, word session) {
  read_faults();
  int named = !strcmp(name, called) || !strcmp(name, group) || !strcmp(name, "any");
  return named && (!strcmp(scope, "all") || session <= last_old_session) ? code : 0;
}

static word open_session(word slot, word flags, word application, word notify, word session) {
  read_faults();
  word result = real->at[OPEN](slot, flags, application, notify, session);
  if (!result) last_session = *(word *) session;
  FILE *tally = fopen(FAULTS ".sessions", "a");
  fputc('.', tally);
  fclose(tally);
  return result;
}

static word encrypt_init(word session, word mechanism, word key, word d, word e) {
  read_faults();
  if (!strcmp(name, "nonce")) memset(*((struct mechanism *) mechanism)->nonce, 7, 12);
  if (!strcmp(name, "DecryptOnly")) return 0x68; /* CKR_KEY_FUNCTION_NOT_PERMITTED */
  word failure = fault("EncryptInit", "any", session);
  return failure ? failure : real->at[ENCRYPT_INIT](session, mechanism, key, d, e);
}

#define INSTEAD(NAME, PLACE) \
  static word NAME(word session, word b, word c, word d, word e) { \
    word failure = fault(#NAME, "any", session); \
    return failure ? failure : real->at[PLACE](session, b, c, d, e); \
  }

/* These must reach SoftHSM even if they are to fail, since they end the session's operation. */
#define AFTER(NAME, PLACE) \
  static word NAME(word session, word b, word c, word d, word e) { \
    word result = real->at[PLACE](session, b, c, d, e), failure = fault(#NAME, "DecryptOnly", session); \
    return failure ? failure : result && !strcmp(name, "tag") ? code : result; \
  }

INSTEAD(GetSessionInfo, INFO)
INSTEAD(Login, LOGIN)
INSTEAD(Logout, LOGOUT)
INSTEAD(DecryptInit, DECRYPT_INIT)
AFTER(Encrypt, ENCRYPT)
AFTER(Decrypt, DECRYPT)

word C_GetFunctionList(struct list **list) {
  word (*get)(struct list **) = (word (*)(struct list **)) dlsym(dlopen(SOFTHSM, RTLD_NOW), "C_GetFunctionList");
  word result = get(&real);
  ours = *real;
  ours.at[OPEN] = open_session;
  ours.at[INFO] = GetSessionInfo;
  ours.at[LOGIN] = Login;
  ours.at[LOGOUT] = Logout;
  ours.at[ENCRYPT_INIT] = encrypt_init;
  ours.at[ENCRYPT] = Encrypt;
  ours.at[DECRYPT_INIT] = DecryptInit;
  ours.at[DECRYPT] = Decrypt;
  *list = &ours;
  return result;
}
