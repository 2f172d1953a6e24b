// Shows the target of an ISF shader's last pass.

uniform sampler2D last_pass;

varying vec2 uv;

void main() {
    gl_FragColor = texture2D(last_pass, uv);
}
