/* Stands in for Linux's i2c-dev, so that a test can run the shipped command on Smart Batteries that are files.
   It is built as "libc.so", which .NET tries before the real library. /dev/i2c-N is the file $FAKE_I2C/N: 256 commands of
   36 bytes, each a length and then the reply, where a length of 0 is no acknowledge. Writes to 0x09 go to $FAKE_I2C/N.charger. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { ENTRY = 36, FILES = 4096, BATTERY = 0x0B, CHARGER = 0x09 };
static int bus_of[FILES];

int open(const char *path, int flags, ...) {
    char file[4096];
    int bus = 0;
    if (sscanf(path, "/dev/i2c-%d", &bus) == 1) {
        snprintf(file, sizeof file, "%s/%d", getenv("FAKE_I2C"), bus);
        path = file;
    }
    int fd = syscall(SYS_openat, AT_FDCWD, path, flags, 0666);
    if (fd >= 0 && fd < FILES)
        bus_of[fd] = bus;
    return fd;
}

static int transfer(int fd, struct i2c_msg *parts, unsigned count) {
    if (parts[0].addr == CHARGER && count == 1 && parts[0].len == 3) {
        char file[4096];
        snprintf(file, sizeof file, "%s/%d.charger", getenv("FAKE_I2C"), bus_of[fd]);
        FILE *log = fopen(file, "a");
        fprintf(log, "%02X %d\n", parts[0].buf[0], parts[0].buf[1] + 256 * parts[0].buf[2]);
        return fclose(log);
    }

    unsigned char entry[ENTRY];
    if (parts[0].addr != BATTERY || count != 2 || pread(fd, entry, ENTRY, ENTRY * parts[0].buf[0]) != ENTRY || entry[0] == 0) {
        errno = EREMOTEIO;
        return -1;
    }
    memset(parts[1].buf, 0xFF, parts[1].len);
    memcpy(parts[1].buf, entry + 1, entry[0] < parts[1].len ? entry[0] : parts[1].len);
    return count;
}

int ioctl(int fd, unsigned long request, void *argument) {
    if (fd < 0 || fd >= FILES || !bus_of[fd])
        return syscall(SYS_ioctl, fd, request, argument);
    if ((unsigned)request == I2C_FUNCS)
        *(unsigned *)argument = I2C_FUNC_I2C;
    struct i2c_rdwr_ioctl_data *data = argument;
    return (unsigned)request == I2C_RDWR ? transfer(fd, data->msgs, data->nmsgs) : 0;
}
