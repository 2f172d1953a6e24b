#version 450
// Goes before the text of a Shadertoy file.
layout(set = 0, binding = 0) uniform KilnInputs { vec3 resolution; float time; vec4 mouse; float delta_time; int frame; } shadertoy;
layout(location = 0) out vec4 kiln_color;
vec3 iResolution; float iTime; float iGlobalTime; float iTimeDelta; float iFrameRate; int iFrame; vec4 iMouse; vec4 iDate;
vec3 iChannelResolution[4]; float iChannelTime[4];
const float iSampleRate = 44100.0;
vec2 kiln_flip(vec2 uv) { return vec2(uv.x, 1.0 - uv.y); }
