// Goes after a tab that draws into a buffer.

void main() {
    vec4 color = vec4(0);
    mainImage(color, gl_FragCoord.xy);
    kiln_color = color;
}
