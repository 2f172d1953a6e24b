// The built-in variables of a vertex stage. A shader gets only the declarations that it uses.

in int gl_VertexID;
in int gl_InstanceID;
int gl_VertexIndex = gl_VertexID;
int gl_InstanceIndex = gl_InstanceID;

in vec4 gl_Vertex;
in vec3 gl_Normal;
in vec4 gl_Color;
in vec4 gl_MultiTexCoord0;
in vec4 gl_MultiTexCoord1;

out vec4 gl_Position;
out vec4 gl_FrontColor;
out vec4 gl_FrontSecondaryColor;
out vec4 gl_TexCoord[4];
out float gl_FogFragCoord;

vec4 gl_BackColor;
vec4 gl_ClipVertex;
float gl_PointSize;

vec4 ftransform() {
    return gl_ModelViewProjectionMatrix * gl_Vertex;
}
