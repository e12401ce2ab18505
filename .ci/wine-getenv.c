/* The tests choose a driver through the environment of a child process. Under Wine that is the Windows
 * environment, while Mesa reads the Unix one. Preloaded, this shows Mesa its own variables from Windows'. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* The thread's block leads to the process's, that to its parameters, and those to its environment. */
static const uint16_t *windows_environment(void) {
    char *process = *(char *__seg_gs *)0x60;
    return *(uint16_t **)(*(char **)(process + 0x20) + 0x80);
}

char *getenv(const char *name) {
    if (strncmp(name, "MESA_", 5) && strncmp(name, "GALLIUM_", 8) && strncmp(name, "DRAW_", 5))
        return ((char *(*)(const char *))dlsym(RTLD_NEXT, "getenv"))(name);
    size_t length = strlen(name);
    for (const uint16_t *unit = windows_environment(); *unit; unit++) {
        char entry[256] = {0};
        for (size_t at = 0; *unit; unit++)
            if (at < sizeof entry - 1) entry[at++] = (char)*unit;
        if (!strncmp(entry, name, length) && entry[length] == '=') return strdup(entry + length + 1);
    }
    return NULL;
}
