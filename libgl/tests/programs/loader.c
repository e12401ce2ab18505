// Links to no GL library, and loads them as SDL and libepoxy do: late, in any order, and more than once.
#include "check.h"
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <dlfcn.h>

#define FROM(library, name) ((__typeof__(&name))dlsym(library, #name))

int main(void) {
    void *egl = dlopen("libEGL.so.1", RTLD_NOW);
    EGLDisplay display = FROM(egl, eglGetPlatformDisplay)(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    CHECK(FROM(egl, eglInitialize)(display, NULL, NULL) && FROM(egl, eglBindAPI)(EGL_OPENGL_API));
    CHECK(FROM(egl, eglMakeCurrent)(display, NULL, NULL, FROM(egl, eglCreateContext)(display, NULL, NULL, NULL)));
    void *get_string = FROM(egl, eglGetProcAddress)("glGetString");
    CHECK(FROM(egl, eglGetProcAddress)("eglQueryDevicesEXT"));
    dlclose(egl);

    const char *names[] = {"libGL.so.1", "libGL.so", "libGLX.so.0", "libGLX.so", "libOpenGL.so.0", "libEGL.so.1", "libEGL.so"};
    for (size_t index = 0; index < sizeof names / sizeof *names; index++) {
        void *library = dlopen(names[index], RTLD_NOW);
        void *(*lookup)(const char *) = dlsym(library, "glXGetProcAddressARB");
        CHECK(dlsym(library, "glGetString") == get_string && lookup("glGetString") == get_string);
        CHECK(lookup("glXSwapIntervalSGI") && lookup("glActiveTextureARB"));
        CHECK(strstr((const char *)FROM(library, glGetString)(GL_RENDERER), "inkstage"));
        dlclose(library);
    }
}
