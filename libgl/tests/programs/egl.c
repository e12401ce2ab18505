// Contexts from EGL, on pbuffers, with no display.
#include "check.h"
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

static EGLDisplay display;
static EGLConfig config;

static EGLContext context(EGLContext share) { return eglCreateContext(display, config, share, NULL); }

static EGLSurface surface(int side) {
    return eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, side, EGL_HEIGHT, side, EGL_NONE});
}

static void use(EGLContext context, EGLSurface surface) {
    CHECK(eglMakeCurrent(display, surface, surface, context));
    CHECK(eglGetCurrentContext() == context && eglGetCurrentSurface(EGL_DRAW) == surface);
}

static void draws(void) {
    EGLContext own = context(NULL);
    use(own, surface(8));
    CHECK(is_emulated());
    EGLint client;
    CHECK(eglQueryContext(display, own, EGL_CONTEXT_CLIENT_TYPE, &client) && client == EGL_OPENGL_API);
    CHECK(eglQueryAPI() == EGL_OPENGL_API);
    GLint viewport[5] = {9, 9, 9, 9, 9};
    glGetIntegerv(GL_VIEWPORT, viewport);
    CHECK(!memcmp(viewport, (GLint[]){0, 0, 8, 8, 9}, sizeof viewport));
    fill(RED);
    CHECK(pixel(7, 7) == RED && glGetError() == GL_NO_ERROR);
    CHECK(eglTerminate(display) && eglReleaseThread() && !eglGetCurrentContext());
}

static void calls_a_later_function(void) {
    use(context(NULL), surface(8));
    CHECK(glCreateProgram() == 0 && glGetError() == GL_INVALID_OPERATION);
    CHECK(glCreateProgram() == 0);
}

static void makes_mistakes(void) {
    use(context(NULL), surface(8));
    glEnable(GL_LIGHTING);
    for (int frame = 0; frame < 3; frame++) fill(RED);
    glShadeModel(GL_RED);
    CHECK(glGetError() == GL_INVALID_ENUM);
    glUseProgram(0);
    glUseProgram(0);
}

static void exceeds_an_old_card(void) {
    use(context(NULL), surface(8));
    for (int frame = 0; frame < 2; frame++) {
        glEnable(GL_BLEND);
        glBlendEquation(GL_MAX);
        fill(RED);
        glDisable(GL_BLEND);
        glEnable(GL_STENCIL_TEST);
        glStencilOp(GL_KEEP, GL_KEEP, GL_INCR_WRAP);
        fill(RED);
        glDisable(GL_STENCIL_TEST);
        glFinish();
    }
}

static void prints_units(void) {
    use(context(NULL), surface(8));
    GLint units;
    glGetIntegerv(GL_MAX_TEXTURE_UNITS, &units);
    printf("%d", units);
}

static void asks_for_core_and_es(void) {
    EGLContext old = context(NULL);
    EGLSurface both = surface(8);
    EGLint core[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 2, EGL_NONE};
    use(eglCreateContext(display, config, NULL, core), both);
    CHECK(!is_emulated() && glCreateProgram() != 0);
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    use(old, both);
    CHECK(is_emulated() && pixel(0, 0) == BLUE);
    eglBindAPI(EGL_OPENGL_ES_API);
    use(eglCreateContext(display, config, NULL, (EGLint[]){EGL_CONTEXT_CLIENT_VERSION, 2, EGL_NONE}), both);
    CHECK(strstr((const char *)glGetString(GL_VERSION), "OpenGL ES"));
}

static void falls_back(void) {
    EGLContext old = context(NULL);
    CHECK(!eglCreateContext(display, config, NULL, (EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE}));
    CHECK(eglGetError() == EGL_BAD_MATCH);
    use(old, surface(8));
    CHECK(is_emulated());
}

static void shares(void) {
    EGLContext first = context(NULL), second = context(first), stranger = context(NULL);
    EGLSurface small = surface(4), large = surface(8);
    use(first, small);
    GLuint green = plain_texture(GREEN), list = glGenLists(1);
    glNewList(list, GL_COMPILE);
    fill(BLUE);
    glEndList();
    CHECK(texture_color(green) == GREEN);
    fill(RED);
    use(stranger, large);
    CHECK(!glIsTexture(green) && !glIsList(list));
    use(second, large);
    glCallList(list);
    CHECK(pixel(7, 7) == BLUE);
    use(first, small);
    CHECK(pixel(0, 0) == RED);
    CHECK(eglDestroyContext(display, first) && texture_color(green) == GREEN);
    use(second, large);
    CHECK(texture_color(green) == GREEN);
}

static void destroys_a_stranger(void) {
    EGLContext contexts[] = {context(NULL), context(NULL)};
    GLuint name;
    for (int index = 0; index < 2; index++) {
        use(contexts[index], surface(4));
        CHECK(texture_color(name = plain_texture(GREEN)) == GREEN);
    }
    CHECK(eglDestroyContext(display, contexts[0]));
    fill(RED);
    CHECK(texture_color(name) == GREEN);
}

static GLuint common;

static void *paint(void *own) {
    eglBindAPI(EGL_OPENGL_API);
    use(own, surface(4));
    for (int round = 0; round < 50; round++) {
        GLuint name = plain_texture(round);
        CHECK(texture_color(name) == round && texture_color(common) == GREEN);
        glDeleteTextures(1, &name);
    }
    use(NULL, NULL);
    return NULL;
}

static void shares_among_threads(void) {
    EGLContext first = context(NULL);
    EGLSurface own = surface(4);
    use(first, own);
    CHECK(texture_color(common = plain_texture(GREEN)) == GREEN);
    EGLContext others[] = {context(first), context(first), first};
    pthread_t threads[3];
    for (int index = 0; index < 2; index++) pthread_create(&threads[index], NULL, paint, others[index]);
    for (int index = 0; index < 2; index++) pthread_join(threads[index], NULL);
    use(NULL, NULL);
    pthread_create(&threads[2], NULL, paint, first);
    pthread_join(threads[2], NULL);
}

static void *load(void *first) {
    eglBindAPI(EGL_OPENGL_API);
    CHECK(!eglMakeCurrent(display, NULL, NULL, first));
    use(context(first), NULL);
    common = plain_texture(BLUE);
    glFinish();
    use(NULL, NULL);
    return NULL;
}

static void loads_on_a_thread(void) {
    EGLContext first = context(NULL);
    use(first, surface(4));
    pthread_t thread;
    pthread_create(&thread, NULL, load, first);
    pthread_join(thread, NULL);
    CHECK(texture_color(common) == BLUE);
}

static void draw_at_exit(void) {
    fill(GREEN);
    CHECK(glGetError() == GL_NO_ERROR && is_emulated());
}

static void forks(void) {
    use(context(NULL), surface(4));
    fill(RED);
    // Mesa's own exit handlers wait for threads that a child does not have.
    if (fork() == 0) _exit(!is_emulated());
    int status;
    CHECK(wait(&status) > 0 && status == 0 && pixel(0, 0) == RED);
    atexit(draw_at_exit);
}

int main(int count, char **words) {
    glColor3f(1, 1, 1);
    CHECK(glGetString(GL_VERSION) == NULL);
    display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    EGLint found, wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_ALPHA_SIZE, 8, EGL_STENCIL_SIZE, 8, EGL_NONE};
    CHECK(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    CHECK(eglChooseConfig(display, wanted, &config, 1, &found) && found);
    CASE(draws);
    CASE(calls_a_later_function);
    CASE(makes_mistakes);
    CASE(exceeds_an_old_card);
    CASE(prints_units);
    CASE(asks_for_core_and_es);
    CASE(falls_back);
    CASE(shares);
    CASE(destroys_a_stranger);
    CASE(shares_among_threads);
    CASE(loads_on_a_thread);
    CASE(forks);
    return 2;
}
