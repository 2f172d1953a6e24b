
// Goes after the text of a Shadertoy file. Its origin is the bottom left, so y is turned over here and in every texture read.
void main() {
    iResolution = shadertoy.resolution; iTime = shadertoy.time; iGlobalTime = iTime; iFrame = shadertoy.frame;
    iTimeDelta = shadertoy.delta_time; iFrameRate = 1.0 / max(iTimeDelta, 0.0001); iDate = vec4(2000.0, 0.0, 1.0, iTime);
    vec4 m = shadertoy.mouse;
    iMouse = vec4(m.xy == vec2(0.0) ? m.xy : vec2(m.x, iResolution.y - m.y), m.zw == vec2(0.0) ? m.zw : vec2(m.z, iResolution.y - m.w));
    kiln_measure_channels();
    vec4 color = vec4(0.0, 0.0, 0.0, 1.0);
    mainImage(color, vec2(gl_FragCoord.x, iResolution.y - gl_FragCoord.y));
    kiln_color = color;
}
