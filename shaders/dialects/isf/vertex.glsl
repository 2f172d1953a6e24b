// What an ISF host gives the vertex stage, which draws over the whole screen.

vec2 isf_FragNormCoord = gl_Vertex.xy * 0.5 + 0.5;
vec2 vv_FragNormCoord = gl_Vertex.xy * 0.5 + 0.5;

void isf_vertShaderInit() {
    gl_Position = vec4(gl_Vertex.xy, 0, 1);
}

void vv_vertShaderInit() {
    isf_vertShaderInit();
}
