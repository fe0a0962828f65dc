// The two WebGL programs: one for surfaces, one for lines of any width.

const SHARED = `#version 300 es
precision highp float;
uniform mat3 turn;
uniform vec3 target;
uniform vec3 toClip;
uniform vec4 plane;
uniform vec4 colour;
uniform bool byValue;
uniform vec2 range;
uniform sampler2D ramp;
`;

const VERTEX = `${SHARED}
out vec3 seen;
out float share;
out float beyond;

vec3 look(vec4 vertex) {
  return turn * (vertex.xyz - target);
}

void pass(vec4 vertex) {
  seen = look(vertex);
  share = (vertex.w - range.x) * range.y;
  beyond = dot(plane, vec4(vertex.xyz, 1));
}
`;

const FRAGMENT = `${SHARED}
in vec3 seen;
in float share;
in float beyond;
out vec4 fragment;

vec3 paint() {
  if (!byValue) return colour.rgb;
  float stops = float(textureSize(ramp, 0).x);
  return textureLod(ramp, vec2((0.5 + share * (stops - 1.0)) / stops, 0.5), 0.0).rgb;
}
`;

/** How a surface takes the light. */
export const FINISHES = { solid: 0, map: 1, glass: 2, wall: 3 };

export const SURFACE = [
  `${VERTEX}
layout(location = 0) in vec4 vertex;
layout(location = 1) in vec3 normal;
out vec3 smoothed;

void main() {
  pass(vertex);
  smoothed = turn * normal;
  gl_Position = vec4(seen * toClip, 1);
}`,
  `${FRAGMENT}
uniform int finish;
uniform vec3 inside;
in vec3 smoothed;

void main() {
  vec3 normal = finish == ${FINISHES.glass} ? smoothed : cross(dFdx(seen), dFdy(seen));
  float contour = abs(fract(12.0 * share + 0.5) - 0.5) / (12.0 * fwidth(share) + 1e-9);
  if (beyond > 0.0) discard;
  if (finish == ${FINISHES.map}) {
    fragment = vec4(paint() * (0.88 + 0.12 * min(contour, 1.0)), 1);
    return;
  }
  normal = normalize(normal) * (normal.z < 0.0 ? -1.0 : 1.0);
  float key = max(dot(normal, vec3(-0.42, 0.62, 0.66)), 0.0);
  float light = 0.36 + 0.52 * key + 0.22 * normal.z;
  vec3 shine = vec3(0.14 * pow(max(dot(normal, vec3(-0.23, 0.34, 0.91)), 0.0), 40.0));
  if (finish == ${FINISHES.glass}) {
    float opacity = mix(0.85, colour.a, sqrt(normal.z));
    fragment = vec4(paint() * (0.25 + 0.8 * light) + 2.0 * shine, opacity);
  } else if (gl_FrontFacing || finish == ${FINISHES.wall}) {
    fragment = vec4(paint() * light + shine, colour.a);
  } else {
    // Through a cut one sees the backs of triangles, which unlit look like the cut's face.
    fragment = vec4(inside * (plane.xyz == vec3(0) ? light : 1.0), 1);
  }
}`,
];

/** The width of the texture that holds the ends of lines; every WebGL2 has room for it. */
export const ROW = 2048;

// The ends come from a texture, since software renderers draw instances one at a time.
export const LINES = [
  `${VERTEX}
uniform highp sampler2D ends;
uniform float width;
out float across;

vec4 end(int index) {
  return texelFetch(ends, ivec2(index % ${ROW}, index / ${ROW}), 0);
}

void main() {
  int corner = int[](0, 1, 2, 2, 1, 3)[gl_VertexID % 6];
  int first = gl_VertexID / 6 * 2;
  vec2 way = look(end(first + 1)).xy - look(end(first)).xy;
  way = way == vec2(0) ? vec2(1, 0) : normalize(way);
  pass(end(first + corner / 2));
  across = float(corner % 2 * 2 - 1);
  // Lifted towards the eye, so that a line on a surface is not half buried in it.
  gl_Position = vec4((seen + width * vec3(0.5 * across * vec2(-way.y, way.x), 1.5)) * toClip, 1);
}`,
  `${FRAGMENT}
in float across;

void main() {
  if (beyond > 0.0) discard;
  // A light core and dark rims keep a line apart from a slice of its own colour.
  vec3 tube = mix(mix(paint(), vec3(1), 0.5), 0.55 * paint(), across * across);
  fragment = vec4(byValue ? tube : paint(), colour.a);
}`,
];
