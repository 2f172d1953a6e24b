// Stands around a value that the user wants to see. The value view keeps what it stores.

float kiln_watched(float value) { float kept; kept = value; return kept; }
vec2 kiln_watched(vec2 value) { vec2 kept; kept = value; return kept; }
vec3 kiln_watched(vec3 value) { vec3 kept; kept = value; return kept; }
vec4 kiln_watched(vec4 value) { vec4 kept; kept = value; return kept; }
int kiln_watched(int value) { int kept; kept = value; return kept; }
ivec2 kiln_watched(ivec2 value) { ivec2 kept; kept = value; return kept; }
ivec3 kiln_watched(ivec3 value) { ivec3 kept; kept = value; return kept; }
ivec4 kiln_watched(ivec4 value) { ivec4 kept; kept = value; return kept; }
uint kiln_watched(uint value) { uint kept; kept = value; return kept; }
uvec2 kiln_watched(uvec2 value) { uvec2 kept; kept = value; return kept; }
uvec3 kiln_watched(uvec3 value) { uvec3 kept; kept = value; return kept; }
uvec4 kiln_watched(uvec4 value) { uvec4 kept; kept = value; return kept; }
bool kiln_watched(bool value) { bool kept; kept = value; return kept; }
bvec2 kiln_watched(bvec2 value) { bvec2 kept; kept = value; return kept; }
bvec3 kiln_watched(bvec3 value) { bvec3 kept; kept = value; return kept; }
bvec4 kiln_watched(bvec4 value) { bvec4 kept; kept = value; return kept; }
mat2 kiln_watched(mat2 value) { mat2 kept; kept = value; return kept; }
mat3 kiln_watched(mat3 value) { mat3 kept; kept = value; return kept; }
mat4 kiln_watched(mat4 value) { mat4 kept; kept = value; return kept; }
