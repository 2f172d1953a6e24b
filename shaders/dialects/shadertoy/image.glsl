// Goes after a tab that draws the picture.

void main() {
    vec4 color = vec4(0, 0, 0, 1);
    mainImage(color, gl_FragCoord.xy);
    kiln_color = color;
}
