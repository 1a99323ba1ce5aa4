#include "cli/files/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <locale.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { MAX_LINKS = 40, MAX_ATTEMPTS = 1000 };

struct rbamg_output {
  const char *path;
  char target[PATH_MAX];
  char temporary[PATH_MAX + 64]; /* empty when the file is written directly */
  int descriptor;
  int failure; /* the first errno */
  gzFile file;
  locale_t locale;
};

static int folder_length(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (int)(slash - path) + 1 : 0;
}

/* Renaming onto a symbolic link would replace the link, so follow it, even to no file. */
static bool follow_links(const char *path, char target[PATH_MAX]) {
  char link[PATH_MAX];
  size_t kept = 0;
  for (int depth = 0; depth < MAX_LINKS; depth++) {
    if (kept + strlen(path) >= PATH_MAX) {
      errno = ENAMETOOLONG;
      return false;
    }
    memcpy(target + kept, path, strlen(path) + 1);
    const ssize_t length = readlink(target, link, sizeof link - 1);
    if (length < 0) {
      return true;
    }
    link[length] = '\0';
    kept = link[0] == '/' ? 0 : (size_t)folder_length(target);
    path = link;
  }
  errno = ELOOP;
  return false;
}

static bool is_stream(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

static bool is_standard_output(const char *path) {
  struct stat file, output;
  return stat(path, &file) == 0 && fstat(STDOUT_FILENO, &output) == 0 &&
         file.st_dev == output.st_dev && file.st_ino == output.st_ino;
}

/* A descriptor, or -1 with errno set. */
static int create_temporary(rbamg_output *output) {
  struct stat status;
  const bool exists = stat(output->path, &status) == 0;
  if (exists && S_ISDIR(status.st_mode)) {
    errno = EISDIR;
    return -1;
  }
  if ((exists ? access(output->path, W_OK) != 0 : errno != ENOENT || !output->path[0]) ||
      !follow_links(output->path, output->target)) {
    return -1;
  }
  int descriptor = -1;
  for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    snprintf(output->temporary, sizeof output->temporary, "%.*s.rbamg-%ld-%d.tmp",
             folder_length(output->target), output->target, (long)getpid(), attempt);
    descriptor = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL, 0666);
    if (descriptor >= 0 || errno != EEXIST) {
      break;
    }
  }
  if (descriptor >= 0 && exists) {
    /* Some file systems have no modes; the data still counts. */
    (void)fchmod(descriptor, status.st_mode & 0777);
  }
  return descriptor;
}

static bool refuse(const char *path, int code, rbamg_message *error) {
  return RBAMG_FAIL(error, "%s: cannot write: %s", path, strerror(code));
}

bool rbamg_output_check(const char *path, rbamg_message *error) {
  if (is_standard_output(path)) {
    return true;
  }
  if (is_stream(path)) {
    return access(path, W_OK) == 0 || refuse(path, errno, error);
  }
  rbamg_output output = {.path = path};
  const int descriptor = create_temporary(&output);
  if (descriptor < 0) {
    return refuse(path, errno, error);
  }
  close(descriptor);
  unlink(output.temporary);
  return true;
}

static void note_failure(rbamg_output *output, bool failed) {
  if (failed && !output->failure) {
    output->failure = errno ? errno : EIO;
  }
}

rbamg_output *rbamg_output_open(const char *path, rbamg_message *error) {
  rbamg_output *output = calloc(1, sizeof *output);
  if (!output) {
    refuse(path, ENOMEM, error);
    return NULL;
  }
  output->path = path;
  if (is_standard_output(path)) {
    output->descriptor = dup(STDOUT_FILENO);
  } else {
    output->descriptor = is_stream(path) ? open(path, O_WRONLY) : create_temporary(output);
  }
  if (output->descriptor < 0) {
    refuse(path, errno, error);
    free(output);
    return NULL;
  }
  /* zlib closes its descriptor, and fsync needs one after that. */
  const size_t length = strlen(path);
  const int copy = dup(output->descriptor);
  output->file = gzdopen(copy, length > 3 && strcmp(path + length - 3, ".gz") == 0 ? "wb" : "wbT");
  note_failure(output, !output->file);
  if (!output->file && copy >= 0) {
    close(copy);
  }
  output->locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  note_failure(output, !output->locale);
  return output;
}

void rbamg_output_print(rbamg_output *output, const char *format, ...) {
  if (output->failure) {
    return;
  }
  char text[4096];
  const locale_t previous = uselocale(output->locale);
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  uselocale(previous);
  errno = EOVERFLOW;
  note_failure(output, length < 0 || length >= (int)sizeof text ||
                           gzwrite(output->file, text, (unsigned)length) != length);
}

bool rbamg_output_commit(rbamg_output *output, rbamg_message *error) {
  const bool renames = output->temporary[0] != '\0';
  note_failure(output, output->file && gzclose(output->file) != Z_OK);
  note_failure(output, renames && fsync(output->descriptor) != 0 && errno != EINVAL);
  note_failure(output, close(output->descriptor) != 0);
  note_failure(output,
               renames && !output->failure && rename(output->temporary, output->target) != 0);
  if (renames && output->failure) {
    unlink(output->temporary);
  }
  const bool done = !output->failure || refuse(output->path, output->failure, error);
  if (output->locale) {
    freelocale(output->locale);
  }
  free(output);
  return done;
}
