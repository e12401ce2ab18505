// `fuzz SEED COUNT` makes a random sequence of calls. tests/libgl/fuzz.rs writes generated.h from Khronos's registry.
#include "check.h"
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <sys/mman.h>

enum { MOST_ARGUMENTS = 12, FILLED = 1 << 16, OUTPUT = 1 << 28, SIDE = 32, LONGEST = 70 };
// Any 32-bit index, at any stride that is given, lands in this much memory. Past FILLED it is all zeros.
static const size_t READABLE = 1ul << 40;

struct call {
    const char *name;
    void (*make)(void);
    // Most choices of enums are refused, so the last that was not is often used again.
    GLenum accepted[MOST_ARGUMENTS];
};

static struct call *current;
static GLenum chosen[MOST_ARGUMENTS];
static char *readable, *writable;
static int is_traced, is_inside;
static uint64_t state;

#define COUNT(array) (sizeof array / sizeof *array)
#define ONE_OF(type, ...) (type[]){__VA_ARGS__}[below(COUNT(((type[]){__VA_ARGS__})))]
#define CHOICE(index, group) choice(index, group, COUNT(group))
#define INPUT(type) input(#type)

static unsigned below(unsigned limit) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (state >> 32) * limit >> 32;
}

static double traced(double value) {
    if (is_traced) fprintf(stderr, " %.10g", value);
    return value;
}

static long hostile(void) { return ONE_OF(long, -1, INT_MIN, INT_MAX, INT_MAX - 1, UINT_MAX, 1 << 20, 1 << 30, 65536, 255, -40); }
static long integer(void) { return traced(below(12) ? below(below(2) ? 4 : SIDE) : hostile()); }
static int small(void) { return traced(below(16) ? ONE_OF(int, 0, 1, 2, 3, 4, 4, 8, 12, 16, below(LONGEST)) : ONE_OF(int, -1, INT_MIN)); }
static int side(void) { return traced(below(16) ? (1 << below(5)) + ONE_OF(int, 0, 0, 0, 0, 1, 2) : ONE_OF(int, 0, -1, 1 << 20, INT_MAX)); }
static int mostly_zero(void) { return below(4) ? traced(0) : integer(); }
static int components(void) { return below(8) ? traced(1 + below(4)) : integer(); }
static unsigned bits(void) { return traced(ONE_OF(unsigned, ~0u, 1u << below(32), below(~0u), below(~0u) & 0x4700)); }

static double any_real(void) {
    if (below(16)) return ONE_OF(double, 0, 1, below(200) / 100.0 - 1, below(200) / 100.0 - 1, below(SIDE));
    return ONE_OF(double, NAN, INFINITY, -INFINITY, FLT_MAX, -FLT_MAX, DBL_MAX, FLT_MIN, 1e-40, 1e9, -1e9, 65536);
}

static double real(void) { return traced(any_real()); }

static GLenum choice(int index, const GLenum *group, unsigned count);
static double parameter(int index);

static const void *input(const char *type) {
    for (int at = 0; at < 64; at++) {
        if (!strcmp(type, "GLfloat")) ((float *)readable)[at] = any_real();
        else if (!strcmp(type, "GLdouble")) ((double *)readable)[at] = any_real();
        else ((int *)readable)[at] = below(16) ? below(8) : hostile();
    }
    return below(8) ? readable : readable + 8 * below(FILLED / 8);
}

static void *output(void) { return writable; }

// An offset if a buffer is bound there, and else an address.
static const void *source(GLenum binding) {
    GLint buffer = 0;
    if (!is_inside) glGetIntegerv(binding, &buffer);
    return buffer ? (void *)(intptr_t)integer() : input(below(2) ? "GLfloat" : "GLint");
}

static const int *counts(void) {
    static int values[LONGEST];
    for (int at = 0; at < LONGEST; at++) values[at] = below(200) ? below(8) : -1;
    return values;
}

static const void **index_lists(void) {
    static const void *lists[LONGEST];
    for (int at = 0; at < LONGEST; at++) lists[at] = at < 2 ? source(GL_ELEMENT_ARRAY_BUFFER_BINDING) : lists[at % 2];
    return lists;
}

#include "generated.h"

// The registry's groups lack much that came after GL 1.1.
static const GLenum TARGETS[] = {
    GL_TEXTURE_1D, GL_TEXTURE_2D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP, GL_TEXTURE_CUBE_MAP_POSITIVE_X, GL_TEXTURE0, GL_TEXTURE1,
    GL_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER, GL_STATIC_DRAW, GL_READ_WRITE, GL_SAMPLES_PASSED, GL_QUERY_RESULT, GL_POINT_SPRITE,
    GL_RGBA, GL_DEPTH_COMPONENT, GL_UNSIGNED_BYTE, GL_FLOAT, GL_NEAREST, GL_COMBINE, GL_GENERATE_MIPMAP, GL_FRONT_AND_BACK,
};

static GLenum choice(int index, const GLenum *group, unsigned count) {
    chosen[index] = ONE_OF(GLenum, current->accepted[index], current->accepted[index], current->accepted[index],
                           group[below(count)], group[below(count)], group[below(count)], TARGETS[below(COUNT(TARGETS))],
                           below(8) ? enums_Any[below(COUNT(enums_Any))] : hostile());
    return traced(chosen[index]);
}

static double parameter(int index) { return below(3) ? (int)CHOICE(index, enums_Any) : real(); }

// An array that has no pointer, or has an offset into a buffer that is gone, would be the program's own fault.
static void aim_arrays(void) {
    glBindBuffer(GL_ARRAY_BUFFER, 0);
    glVertexPointer(3, GL_FLOAT, 0, readable);
    glNormalPointer(GL_FLOAT, 0, readable);
    glColorPointer(4, GL_UNSIGNED_BYTE, 0, readable);
    glSecondaryColorPointer(3, GL_FLOAT, 0, readable);
    glFogCoordPointer(GL_FLOAT, 0, readable);
    glIndexPointer(GL_FLOAT, 0, readable);
    glEdgeFlagPointer(0, readable);
    for (int unit = 7; unit >= 0; unit--) {
        glClientActiveTexture(GL_TEXTURE0 + unit);
        glTexCoordPointer(2, GL_FLOAT, 0, readable);
    }
    glEnableClientState(GL_VERTEX_ARRAY);
}

static void make(struct call *call) {
    current = call;
    if (is_traced) fprintf(stderr, "\n%s", call->name);
    memcpy(chosen, call->accepted, sizeof chosen);
    call->make();
    if (call->make == call_glDeleteBuffers || call->make == call_glPopClientAttrib) aim_arrays();
    // Between Begin and End, GetError is itself an error, and returns 0.
    GLint list = -1;
    glGetIntegerv(GL_LIST_INDEX, &list);
    is_inside = list == -1;
    if (glGetError() == GL_NO_ERROR && (list == 0 || !strcmp(call->name, "glBegin"))) memcpy(call->accepted, chosen, sizeof chosen);
}

static void make_named(const char *name) {
    for (size_t index = 0; index < COUNT(calls); index++)
        if (!strcmp(calls[index].name, name)) make(&calls[index]);
}

int main(int count, char **words) {
    CHECK(count == 3);
    state = atol(words[1]) * 0x9e3779b97f4a7c15u;
    is_traced = getenv("INKSTAGE_FUZZ_TRACE") != NULL;
    readable = mmap(NULL, READABLE, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    CHECK(readable != MAP_FAILED && !mprotect(readable, FILLED, PROT_READ | PROT_WRITE) && (writable = malloc(OUTPUT)));
    for (int at = 0; at < FILLED / 4; at++) ((float *)readable)[at] = any_real();

    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    EGLint found, wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_ALPHA_SIZE, 8, EGL_STENCIL_SIZE, 8, EGL_NONE};
    EGLConfig config;
    CHECK(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API) && eglChooseConfig(display, wanted, &config, 1, &found));
    EGLSurface surface = eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, SIDE, EGL_HEIGHT, SIDE, EGL_NONE});
    EGLContext context = eglCreateContext(display, config, NULL, NULL);
    CHECK(eglMakeCurrent(display, surface, surface, context) && is_emulated());
    aim_arrays();

    for (long left = atol(words[2]); left > 0; left--) {
        make(&calls[below(COUNT(calls))]);
        // Chance alone would seldom draw, and would stay for long in the modes that refuse or swallow most calls.
        if (!below(60)) make_named("glBegin");
        for (int more = is_inside ? below(6) : 0; more > 0; more--) make_named(ONE_OF(char *, "glVertex2f", "glVertex3f", "glVertex4f", "glArrayElement"));
        if (is_inside && below(2)) make_named("glEnd");
        if (!below(10)) make_named(ONE_OF(char *, "glEnable", "glEnable", "glDisable", "glEndList", "glLoadIdentity", "glEnableClientState"));
        if (!below(400) && !is_inside) glRenderMode(GL_RENDER);
        if (!below(1000)) eglSwapBuffers(display, surface);
        if (!below(4000)) {
            EGLContext next = eglCreateContext(display, config, context, NULL);
            CHECK(eglMakeCurrent(display, surface, surface, next) && eglDestroyContext(display, context));
            context = next, is_inside = 0;
            aim_arrays();
        }
    }
    glEnd();
    glFinish();
}
