// What an ISF host gives the fragment stage.

vec2 isf_FragNormCoord = gl_FragCoord.xy / RENDERSIZE;
vec2 vv_FragNormCoord = gl_FragCoord.xy / RENDERSIZE;
vec2 isf_FragCoord = floor(gl_FragCoord.xy);

vec4 IMG_THIS_PIXEL(sampler2D image) {
    return textureLod(image, gl_FragCoord.xy / RENDERSIZE, 0.0);
}

vec4 IMG_THIS_NORM_PIXEL(sampler2D image) {
    return IMG_THIS_PIXEL(image);
}

vec4 IMG_NORM_THIS_PIXEL(sampler2D image) {
    return IMG_THIS_PIXEL(image);
}
