#define __VERSION__ 330
