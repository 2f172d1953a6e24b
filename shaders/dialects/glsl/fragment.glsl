// The built-in variables of a fragment stage. A shader gets only the declarations that it uses.

uniform vec2 kiln_target_size; // @auto(resolution)

in vec4 kiln_position;
vec4 gl_FragCoord = vec4(kiln_position.x, kiln_target_size.y - kiln_position.y, kiln_position.zw);

in bool gl_FrontFacing;
in int gl_SampleID;

in vec4 gl_Color;
in vec4 gl_SecondaryColor;
in vec4 gl_TexCoord[4];
in float gl_FogFragCoord;

// Each point is one pixel.
vec2 gl_PointCoord = vec2(0.5);

out vec4 gl_FragColor;
out vec4 gl_FragData[4];
out float gl_FragDepth;
