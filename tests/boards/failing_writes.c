// SPDX-License-Identifier: MIT

// A library for LD_PRELOAD. While the file /run/writes-fail exists, each write to a GPIO line fails
// with EIO and does not reach the kernel. The guest's kernel cannot be made to do that, because its
// GPIO drivers have no way to report a failed write.

#include <errno.h>
#include <stdarg.h>

#include <linux/gpio.h>
#include <sys/syscall.h>
#include <unistd.h>

int ioctl(int fd, unsigned long request, ...)
{
	va_list arguments;
	va_start(arguments, request);
	void *argument = va_arg(arguments, void *);
	va_end(arguments);

	if ((request == GPIOHANDLE_SET_LINE_VALUES_IOCTL || request == GPIO_V2_LINE_SET_VALUES_IOCTL) &&
	    access("/run/writes-fail", F_OK) == 0) {
		errno = EIO;
		return -1;
	}
	return (int)syscall(SYS_ioctl, fd, request, argument);
}
