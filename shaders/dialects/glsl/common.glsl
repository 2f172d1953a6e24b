// What OpenGL once gave every stage, and what playgrounds give. A shader gets only the declarations that it uses.

uniform mat4 gl_ModelViewMatrix; // @auto(model_view)
uniform mat4 gl_ProjectionMatrix; // @auto(projection)
uniform mat4 gl_ModelViewProjectionMatrix; // @auto(mvp)
uniform mat4 gl_ProjectionMatrixInverse; // @auto(inverse_projection)
uniform mat3 gl_NormalMatrix; // @auto(normal_matrix)

uniform vec2 kiln_pointer; // @auto(mouse)

mat4 gl_ModelViewMatrixInverse = inverse(gl_ModelViewMatrix);

mat4 gl_TextureMatrix[8] = mat4[8](mat4(1), mat4(1), mat4(1), mat4(1), mat4(1), mat4(1), mat4(1), mat4(1));

struct gl_LightSourceParameters {
    vec4 ambient; // @color(0.1, 0.1, 0.1, 1)
    vec4 diffuse; // @color(1, 1, 1, 1)
    vec4 specular; // @color(1, 1, 1, 1)
    vec4 position; // @position @default(2, 2, 1, 1)
    vec4 halfVector; // @direction @default(0.32, 0.32, 0.89, 0)
    vec3 spotDirection; // @direction @default(0, 0, -1)
    float spotExponent; // @range(0, 128) @default(0)
    float spotCutoff; // @range(0, 180) @default(180)
    float spotCosCutoff; // @range(-1, 1) @default(-1)
    float constantAttenuation; // @range(0, 2) @default(1)
    float linearAttenuation; // @range(0, 1) @default(0)
    float quadraticAttenuation; // @range(0, 1) @default(0)
};

uniform gl_LightSourceParameters gl_LightSource[8];

struct gl_MaterialParameters {
    vec4 emission; // @color(0, 0, 0, 1)
    vec4 ambient; // @color(0.9, 0.45, 0.2, 1)
    vec4 diffuse; // @color(0.9, 0.45, 0.2, 1)
    vec4 specular; // @color(0.5, 0.5, 0.5, 1)
    float shininess; // @range(0, 128) @default(32)
};

uniform gl_MaterialParameters gl_FrontMaterial;

uniform gl_MaterialParameters gl_BackMaterial;

struct gl_LightModelParameters {
    vec4 ambient; // @color(0.2, 0.2, 0.2, 1)
};

uniform gl_LightModelParameters gl_LightModel;

struct gl_LightModelProducts {
    vec4 sceneColor;
};

gl_LightModelProducts gl_FrontLightModelProduct =
    gl_LightModelProducts(gl_FrontMaterial.emission + gl_FrontMaterial.ambient * gl_LightModel.ambient);

struct gl_LightProducts {
    vec4 ambient;
    vec4 diffuse;
    vec4 specular;
};

gl_LightProducts kiln_light_product(int index) {
    gl_LightSourceParameters light = gl_LightSource[index];
    return gl_LightProducts(
        light.ambient * gl_FrontMaterial.ambient,
        light.diffuse * gl_FrontMaterial.diffuse,
        light.specular * gl_FrontMaterial.specular);
}

gl_LightProducts gl_FrontLightProduct[8] = gl_LightProducts[8](
    kiln_light_product(0), kiln_light_product(1), kiln_light_product(2), kiln_light_product(3),
    kiln_light_product(4), kiln_light_product(5), kiln_light_product(6), kiln_light_product(7));

struct gl_FogParameters {
    vec4 color; // @color(0.5, 0.55, 0.6, 1)
    float density; // @range(0, 1) @default(0.1)
    float start; // @range(0, 20) @default(1)
    float end; // @range(0, 20) @default(10)
    float scale; // @range(0, 1) @default(0.111)
};

uniform gl_FogParameters gl_Fog;

const int gl_MaxLights = 8;

vec4 shadow2D(sampler2DShadow image, vec3 at) {
    return vec4(texture(image, at));
}

vec4 shadow2DProj(sampler2DShadow image, vec4 at) {
    return vec4(textureProj(image, at));
}
