// A failing system, for LD_PRELOAD. Each variable names the end of the paths on which its call fails.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int fails(const char *variable, int fd, int error) {
    const char *end = getenv(variable);
    char link[64], path[4096];
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    ssize_t length = readlink(link, path, sizeof path);
    if (!end || length < (ssize_t)strlen(end) || memcmp(path + length - strlen(end), end, strlen(end))) return 0;
    errno = error;
    return 1;
}

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

// The bytes from 8192 to 16383 are bad.
ssize_t pread64(int fd, void *buffer, size_t count, off64_t offset) {
    if (offset < 16384 && offset + count > 8192 && fails("BAD_READ", fd, EIO)) return -1;
    return REAL(pread64)(fd, buffer, count, offset);
}

int fsync(int fd) { return fails("BAD_SYNC", fd, EIO) ? -1 : REAL(fsync)(fd); }

int fchmod(int fd, mode_t mode) { return fails("BAD_CHMOD", fd, EPERM) ? -1 : REAL(fchmod)(fd, mode); }

int fchown(int fd, uid_t user, gid_t group) {
    return fails("BAD_CHOWN", fd, EPERM) ? -1 : REAL(fchown)(fd, user, group);
}
