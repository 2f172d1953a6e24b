#define __VERSION__ 300
#define GL_ES 1
#define HW_PERFORMANCE 1
