// What the test programs share. Each ends with status 1 at its first failed check.
#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(holds) ((holds) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #holds), exit(1)))

enum { BLACK = 0x000000, RED = 0xff0000, GREEN = 0x00ff00, BLUE = 0x0000ff };

static inline int is_emulated(void) { return strstr((const char *)glGetString(GL_RENDERER), "inkstage") != NULL; }

static inline void fill(int color) {
    glColor3ub(color >> 16, color >> 8, color);
    glRectf(-1, -1, 1, 1);
}

static inline int pixel(int x, int y) {
    GLubyte rgb[4] = {1, 2, 3};
    glReadPixels(x, y, 1, 1, GL_RGB, GL_UNSIGNED_BYTE, rgb);
    return rgb[0] << 16 | rgb[1] << 8 | rgb[2];
}

static inline GLuint plain_texture(int color) {
    GLuint name;
    glGenTextures(1, &name);
    glBindTexture(GL_TEXTURE_2D, name);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 1, 1, 0, GL_RGB, GL_UNSIGNED_BYTE, (GLubyte[]){color >> 16, color >> 8, color});
    return name;
}

static inline int texture_color(GLuint name) {
    glBindTexture(GL_TEXTURE_2D, name);
    glEnable(GL_TEXTURE_2D);
    fill(0xffffff);
    glDisable(GL_TEXTURE_2D);
    return pixel(0, 0);
}

// Runs the function that the program's argument names.
#define CASE(name) if (count == 2 && !strcmp(words[1], #name)) return name(), 0
