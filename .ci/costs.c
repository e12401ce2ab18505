// `costs ROW` draws frames in one manner for about a second, and prints the median CPU time of a frame, in
// microseconds, over all threads. With no argument it lists the rows.
#include <GL/glx.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { SIDE = 256, QUADS = 20000, FEW_QUADS = 2000, UPDATES = 200, LARGE = 1024, PATCH = 16, MOST_FRAMES = 1000 };

static const float CORNERS[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
static GLuint textures[3];
static GLubyte texels[LARGE * LARGE * 4];
static struct { float position[2], coords[2]; GLubyte color[4]; } vertices[QUADS * 4];

// Each quad is one pixel, so that the time is that of the calls and not of filling.
static void corners(int quad) {
    for (int at = 4 * quad; at < 4 * quad + 4; at++) {
        glColor4ubv(vertices[at].color);
        glTexCoord2fv(vertices[at].coords);
        glVertex2fv(vertices[at].position);
    }
}

static void quad(int index) {
    glBegin(GL_QUADS);
    corners(index);
    glEnd();
}

static void immediate(void) {
    for (int index = 0; index < QUADS; index++) quad(index);
}

static void binds(void) {
    for (int index = 0; index < FEW_QUADS; index++) {
        glBindTexture(GL_TEXTURE_2D, textures[index % 2]);
        quad(index);
    }
}

static void matrices(void) {
    for (int index = 0; index < QUADS; index++) {
        glPushMatrix();
        glTranslatef(index % SIDE, index / SIDE, 0);
        quad(0);
        glPopMatrix();
    }
}

static void arrays(void) { glDrawArrays(GL_QUADS, 0, 4 * QUADS); }

static void small_arrays(void) {
    for (int index = 0; index < QUADS; index++) glDrawArrays(GL_QUADS, 4 * index, 4);
}

static void flushes(void) {
    for (int index = 0; index < FEW_QUADS; index++) {
        quad(index);
        glFlush();
    }
}

static void sub_images(void) {
    glBindTexture(GL_TEXTURE_2D, textures[2]);
    for (int index = 0; index < UPDATES; index++) {
        int x = index * PATCH % LARGE, y = index * PATCH / LARGE * PATCH;
        glTexSubImage2D(GL_TEXTURE_2D, 0, x, y, PATCH, PATCH, GL_RGBA, GL_UNSIGNED_BYTE, texels + 4 * index);
        quad(index);
    }
}

static const struct { const char *name; void (*draw)(void); } ROWS[] = {
    {"20,000 quads in immediate mode", immediate},
    {"a bind for each quad", binds},
    {"a matrix for each quad", matrices},
    {"DrawArrays of 20,000 quads", arrays},
    {"DrawArrays for each quad", small_arrays},
    {"a glFlush for each quad", flushes},
    {"a 16x16 sub-image, then a draw", sub_images},
};

static void set_up(void) {
    for (size_t at = 0; at < sizeof texels; at++) texels[at] = rand();
    glGenTextures(3, textures);
    for (int index = 2; index >= 0; index--) {
        int side = index == 2 ? LARGE : PATCH;
        glBindTexture(GL_TEXTURE_2D, textures[index]);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels + index);
    }
    glEnable(GL_TEXTURE_2D);
    for (int at = 0; at < 4 * QUADS; at++) {
        const float *corner = CORNERS[at % 4];
        vertices[at] = (__typeof__(*vertices)){
            {at / 4 % SIDE + corner[0], at / 4 / SIDE + corner[1]}, {corner[0], corner[1]}, {at, at / 4, 255, 255}};
    }
    glVertexPointer(2, GL_FLOAT, sizeof *vertices, vertices->position);
    glTexCoordPointer(2, GL_FLOAT, sizeof *vertices, vertices->coords);
    glColorPointer(4, GL_UNSIGNED_BYTE, sizeof *vertices, vertices->color);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    glEnableClientState(GL_COLOR_ARRAY);
    glMatrixMode(GL_PROJECTION);
    glOrtho(0, SIDE, 0, SIDE, -1, 1);
    glMatrixMode(GL_MODELVIEW);
}

static long microseconds(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static int ascending(const void *a, const void *b) { return (*(long *)a > *(long *)b) - (*(long *)a < *(long *)b); }

int main(int count, char **words) {
    if (count < 2) {
        for (size_t row = 0; row < sizeof ROWS / sizeof *ROWS; row++) puts(ROWS[row].name);
        return 0;
    }
    Display *display = XOpenDisplay(NULL);
    XVisualInfo *visual = glXChooseVisual(display, 0, (int[]){GLX_RGBA, GLX_DOUBLEBUFFER, None});
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes look = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
    Window window = XCreateWindow(display, root, 0, 0, SIDE, SIDE, 0, visual->depth, InputOutput, visual->visual, CWColormap, &look);
    XMapWindow(display, window);
    if (!glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True))) return 2;
    set_up();

    long times[MOST_FRAMES], end = microseconds(CLOCK_MONOTONIC) + 1000000;
    int frames = 0;
    while (frames < 5 || (frames < MOST_FRAMES && microseconds(CLOCK_MONOTONIC) < end)) {
        long start = microseconds(CLOCK_PROCESS_CPUTIME_ID);
        glClear(GL_COLOR_BUFFER_BIT);
        ROWS[atoi(words[1])].draw();
        glXSwapBuffers(display, window);
        glFinish();
        times[frames++] = microseconds(CLOCK_PROCESS_CPUTIME_ID) - start;
    }
    qsort(times, frames, sizeof *times, ascending);
    printf("%ld\n", times[frames / 2]);
    return glGetError() != GL_NO_ERROR;
}
