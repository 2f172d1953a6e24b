// What an ISF host gives both stages. A shader gets only the declarations that it uses.

uniform vec2 RENDERSIZE; // @auto(resolution)
uniform float TIME; // @auto(time)
uniform float TIMEDELTA; // @auto(delta_time)
uniform int FRAMEINDEX; // @auto(frame)
uniform vec4 DATE; // @auto(date)

vec2 IMG_SIZE(sampler2D image) {
    return vec2(textureSize(image, 0));
}

vec4 IMG_NORM_PIXEL(sampler2D image, vec2 at) {
    return textureLod(image, at, 0.0);
}

vec4 IMG_PIXEL(sampler2D image, vec2 pixel) {
    return textureLod(image, pixel / vec2(textureSize(image, 0)), 0.0);
}
