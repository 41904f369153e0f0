// A failing system, for LD_PRELOAD. Each variable names the end of the paths on which its call fails.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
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

// Another program writes to the file whenever it is read: at its end, or with REWRITTEN at its start.
static void write_meanwhile(int fd) {
    char link[64];
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    int writer = open(link, O_WRONLY | O_APPEND | (getenv("REWRITTEN") ? O_TRUNC : 0));
    if (write(writer, "more\n", 5) < 0 || close(writer)) abort();
}

// The bytes from 8192 to 16383 are bad.
ssize_t pread64(int fd, void *buffer, size_t count, off64_t offset) {
    if (fails("BUSY", fd, 0)) write_meanwhile(fd);
    if (fails("COUNTED", fd, 0)) fprintf(stderr, "read %zu\n", count);
    if (offset < 16384 && offset + count > 8192 && fails("BAD_READ", fd, EIO)) return -1;
    return REAL(pread64)(fd, buffer, count, offset);
}

int fsync(int fd) { return fails("BAD_SYNC", fd, EIO) ? -1 : REAL(fsync)(fd); }

int fchmod(int fd, mode_t mode) { return fails("BAD_CHMOD", fd, EPERM) ? -1 : REAL(fchmod)(fd, mode); }

int fchown(int fd, uid_t user, gid_t group) {
    return fails("BAD_CHOWN", fd, EPERM) ? -1 : REAL(fchown)(fd, user, group);
}

// A file system with neither hard links nor a rename that takes flags. Both calls bypass the C library.
__attribute__((constructor)) static void plain_file_system(void) {
    struct sock_filter filter[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_linkat, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_renameat2, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EINVAL),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog program = {sizeof filter / sizeof *filter, filter};
    if (!getenv("NO_LINKS")) return;
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program)) abort();
}
