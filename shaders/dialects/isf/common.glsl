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

// A host draws a filter at the size of its input, and a filter that reads by pixel counts on that. Here the input is
// stretched to the size of the picture.
uniform vec2 kiln_output_size; // @auto(output_size)

vec2 stretched_IMG_SIZE(sampler2D image) {
    return kiln_output_size;
}

vec4 stretched_IMG_PIXEL(sampler2D image, vec2 pixel) {
    return textureLod(image, pixel / kiln_output_size, 0.0);
}
