// Contexts from GLX. What they show is read back from the X server.
#include "check.h"
#define GLX_GLXEXT_PROTOTYPES
#include <GL/glx.h>

enum { SIDE = 32 };

static Display *display;

static XVisualInfo *visual(int is_double) {
    return glXChooseVisual(display, 0, (int[]){GLX_RGBA, GLX_RED_SIZE, 8, is_double ? GLX_DOUBLEBUFFER : None, None});
}

static Window window(XVisualInfo *info, int x) {
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes look = {.colormap = XCreateColormap(display, root, info->visual, AllocNone)};
    Window made = XCreateWindow(display, root, x, 0, SIDE, SIDE, 0, info->depth, InputOutput, info->visual, CWColormap | CWBorderPixel, &look);
    XMapWindow(display, made);
    return made;
}

static int shown(Window window, int x, int y) { return XGetPixel(XGetImage(display, window, x, y, 1, 1, AllPlanes, ZPixmap), 0, 0) & 0xffffff; }

static void use(GLXContext context, GLXDrawable drawable) {
    CHECK(glXMakeCurrent(display, drawable, context));
    CHECK(glXGetCurrentContext() == context && glXGetCurrentDrawable() == drawable);
}

static Window open_window(int is_double) {
    Window own = window(visual(is_double), 0);
    use(glXCreateContext(display, visual(is_double), NULL, True), own);
    CHECK(is_emulated());
    return own;
}

static void swaps_and_resizes(void) {
    Window own = open_window(1);
    fill(RED);
    glXSwapBuffers(display, own);
    fill(GREEN);
    glFinish();
    CHECK(shown(own, 0, 0) == RED);
    XResizeWindow(display, own, 2 * SIDE, 2 * SIDE);
    // Mesa's software drivers resize their buffers only at a swap.
    glXSwapBuffers(display, own);
    glViewport(0, 0, 2 * SIDE, 2 * SIDE);
    fill(BLUE);
    CHECK(pixel(2 * SIDE - 1, 2 * SIDE - 1) == BLUE);
    glXSwapBuffers(display, own);
    CHECK(shown(own, 2 * SIDE - 1, 0) == BLUE);
    glXDestroyContext(display, glXGetCurrentContext());
    XDestroyWindow(display, own);
    use(NULL, None);
    XCloseDisplay(display);
}

static void draws_single_buffered(void) {
    Window own = open_window(0);
    fill(RED);
    glFlush();
    CHECK(shown(own, 0, 0) == RED);
    fill(GREEN);
    glXWaitGL();
    CHECK(shown(own, 0, 0) == GREEN);
    glDrawBuffer(GL_FRONT);
    fill(BLUE);
    glFlush();
    CHECK(shown(own, 0, 0) == BLUE);
}

static void shares_between_single_and_double(void) {
    Window windows[] = {open_window(0), window(visual(1), SIDE)};
    GLXContext first = glXGetCurrentContext(), second = glXCreateContext(display, visual(1), first, True);
    for (int color = 1; color < 3; color++) {
        use(second, windows[1]);
        fill(color);
        CHECK(pixel(0, 0) == color);
        glXSwapBuffers(display, windows[1]);
        use(first, windows[0]);
        fill(color << 8);
        glFinish();
        CHECK(shown(windows[0], 0, 0) == color << 8 && shown(windows[1], 0, 0) == color);
    }
}

static void draws_in_two_windows(void) {
    Window windows[] = {open_window(1), window(visual(1), SIDE)};
    GLXContext first = glXGetCurrentContext(), second = glXCreateContext(display, visual(1), first, True);
    GLuint green = plain_texture(GREEN);
    fill(RED);
    use(second, windows[1]);
    CHECK(texture_color(green) == GREEN);
    glXSwapBuffers(display, windows[1]);
    use(first, windows[0]);
    glXSwapBuffers(display, windows[0]);
    CHECK(shown(windows[0], 0, 0) == RED && shown(windows[1], 0, 0) == GREEN);
    use(first, windows[1]);
    fill(BLUE);
    glXSwapBuffers(display, windows[1]);
    CHECK(shown(windows[0], 0, 0) == RED && shown(windows[1], 0, 0) == BLUE);
}

static void destroys_a_window_before_its_context(void) {
    Window kept = open_window(1);
    GLXContext first = glXGetCurrentContext();
    for (int is_drawing = 0; is_drawing < 2; is_drawing++) {
        Window closed = window(visual(1), SIDE);
        GLXContext second = glXCreateContext(display, visual(1), first, True);
        use(second, closed);
        if (is_drawing) fill(RED);
        XDestroyWindow(display, closed);
        use(first, kept);
        glXDestroyContext(display, second);
        fill(is_drawing + 1);
        glXSwapBuffers(display, kept);
        CHECK(shown(kept, 0, 0) == is_drawing + 1);
    }
}

static void makes_contexts_by_every_route(void) {
    int count;
    GLXFBConfig config = *glXChooseFBConfig(display, 0, (int[]){GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, GLX_RED_SIZE, 8, None}, &count);
    GLXPbuffer buffer = glXCreatePbuffer(display, config, (int[]){GLX_PBUFFER_WIDTH, 8, GLX_PBUFFER_HEIGHT, 8, None});
    GLXContext contexts[] = {
        glXCreateNewContext(display, config, GLX_RGBA_TYPE, NULL, True),
        glXCreateContextAttribsARB(display, config, NULL, True, NULL),
        glXCreateContextAttribsARB(display, config, NULL, True, (int[]){GLX_CONTEXT_MINOR_VERSION_ARB, 5, None}),
        glXCreateContextAttribsARB(display, config, NULL, True, (int[]){GLX_CONTEXT_MAJOR_VERSION_ARB, 2, None}),
    };
    for (int index = 0; index < 4; index++) {
        CHECK(glXMakeContextCurrent(display, buffer, buffer, contexts[index]));
        CHECK(is_emulated() == (index < 3));
        fill(index + 1);
        CHECK(pixel(7, 7) == index + 1);
        glXDestroyContext(display, contexts[index]);
    }
}

static void writes_as_xlib_does(void) {
    Window own = open_window(1), plain = window(visual(1), SIDE);
    Font font = XLoadFont(display, "fixed");
    GC pen = XCreateGC(display, plain, 0, NULL);
    XFillRectangle(display, plain, pen, 0, 0, SIDE, SIDE);
    XSetForeground(display, pen, 0xffffff);
    XSetFont(display, pen, font);
    XDrawString(display, plain, pen, 2, 20, "Fg j", 4);
    glXUseXFont(font, ' ', 96, ' ');
    glClear(GL_COLOR_BUFFER_BIT);
    glWindowPos2i(2, SIDE - 20);
    glCallLists(4, GL_UNSIGNED_BYTE, "Fg j");
    glXSwapBuffers(display, own);
    int lit = 0;
    for (int at = 0; at < SIDE * SIDE; at++) {
        CHECK(shown(own, at % SIDE, at / SIDE) == shown(plain, at % SIDE, at / SIDE));
        lit += shown(own, at % SIDE, at / SIDE) != BLACK;
    }
    CHECK(lit > 0);
}

int main(int count, char **words) {
    CHECK(display = XOpenDisplay(NULL));
    CASE(swaps_and_resizes);
    CASE(draws_single_buffered);
    CASE(shares_between_single_and_double);
    CASE(draws_in_two_windows);
    CASE(destroys_a_window_before_its_context);
    CASE(makes_contexts_by_every_route);
    CASE(writes_as_xlib_does);
    return 2;
}
