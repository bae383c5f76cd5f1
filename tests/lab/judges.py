"""Outside judges of exported code: glslang compiles it, and Chromium runs it."""

import base64
import html
import json
import re
import shutil
import subprocess

import numpy as np
import pytest

ES = "#version 300 es\nprecision highp float;\n"
_MAIN = """
in vec3 to_light, to_eye;
out vec4 pixel;
void main() { pixel = vec4(rt_radiance(vec3(0, 0, 1), vec3(1, 0, 0), vec3(0, 1, 0), to_light, to_eye), 1); }
"""
_HLSL_MAIN = """
float4 main(float3 to_light : TEXCOORD0, float3 to_eye : TEXCOORD1) : SV_Target
{ return float4(rt_radiance(float3(0, 0, 1), float3(1, 0, 0), float3(0, 1, 0), to_light, to_eye), 1); }
"""
_GODOT_BUILT_INS = """
const vec3 NORMAL = vec3(0, 0, 1), TANGENT = vec3(1, 0, 0), LIGHT_COLOR = vec3(1);
const float ATTENUATION = 1.0;
vec3 ALBEDO, LIGHT, VIEW, SPECULAR_LIGHT = vec3(0);
float SPECULAR, ROUGHNESS, PI, TAU, E;
"""
_GODOT_MAIN = """
in vec3 to_light, to_eye;
out vec4 pixel;
void main() { LIGHT = to_light; VIEW = to_eye; fragment(); light(); pixel = vec4(SPECULAR_LIGHT, 1); }
"""
_RUNNER = """<body><script>
const [shaders, points, table] = %s, count = points.length / 6;
const gl = document.createElement("canvas").getContext("webgl2");
gl.getExtension("EXT_color_buffer_float");
const texture = (...image) => {
  const made = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, made);
  gl.texImage2D(gl.TEXTURE_2D, 0, ...image);
  for (const each of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
    gl.texParameteri(gl.TEXTURE_2D, each, gl.NEAREST);
  return made;
};
gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
const target = texture(gl.RGBA32F, count, 1, 0, gl.RGBA, gl.FLOAT, null);
gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, target, 0);
const text = atob(table), raw = new Uint8Array(1800 * 810 * 6);
for (let i = 0; i < text.length; i++) raw[i] = text.charCodeAt(i);
texture(gl.RGB16F, 1800, 810, 0, gl.RGB, gl.HALF_FLOAT, new Uint16Array(raw.buffer));
gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(points), gl.STATIC_DRAW);
for (const at of [0, 1]) {
  gl.enableVertexAttribArray(at);
  gl.vertexAttribPointer(at, 3, gl.FLOAT, false, 24, 12 * at);
}
gl.viewport(0, 0, count, 1);
const vertex = `#version 300 es
layout(location = 0) in vec3 l; layout(location = 1) in vec3 v; out vec3 to_light, to_eye;
void main() { to_light = l; to_eye = v; gl_PointSize = 1.0;
  gl_Position = vec4((float(gl_VertexID) + 0.5) / ${count}.0 * 2.0 - 1.0, 0, 0, 1); }`;
document.body.textContent = "RESULT" + JSON.stringify(shaders.map(fragment => {
  const program = gl.createProgram(), pixels = new Float32Array(4 * count);
  for (const [kind, code] of [[gl.VERTEX_SHADER, vertex], [gl.FRAGMENT_SHADER, fragment]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, code);
    gl.compileShader(shader);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) return gl.getShaderInfoLog(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  gl.clear(gl.COLOR_BUFFER_BIT);
  gl.drawArrays(gl.POINTS, 0, count);
  gl.readPixels(0, 0, count, 1, gl.RGBA, gl.FLOAT, pixels);
  return [...pixels];
})) + "RESULT";
</script>"""


def needs(*programs):
    missing = [each for each in programs if not shutil.which(each)]
    reason = f"needs {', '.join(missing)} (Debian: glslang-tools spirv-cross chromium)"
    return pytest.mark.skipif(bool(missing), reason=reason)


def _run(*command):
    done = subprocess.run([*map(str, command)], capture_output=True, encoding="utf-8", timeout=300)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


def _through_spirv(folder, code, *options):
    (folder / "in.frag").write_text(code, encoding="utf-8")
    _run("glslangValidator", *options, "--aml", "--amb", "-o", folder / "out.spv", folder / "in.frag")
    return _run("spirv-cross", "--es", "--version", "300", folder / "out.spv")


def _checked(folder, code):
    (folder / "in.frag").write_text(code, encoding="utf-8")
    _run("glslangValidator", folder / "in.frag")
    return code


def runnable(folder, code, target):
    """Compiles exported code, and gives a WebGL shader that runs it."""
    if target == "HLSL":
        return _through_spirv(folder, code + _HLSL_MAIN, "-V", "-D", "-e", "main")
    if target == "GLSL":
        return _checked(folder, ES + code + _MAIN)
    # Godot's language is GLSL ES 3.0 but for these declarations, and its built-in variables.
    code = re.sub(r" : (?:hint_range\([^)]*\)|filter_nearest)|^varying ", "", code, flags=re.MULTILINE)
    code = re.sub(r"^uniform (?=float|vec3|bool)", "const ", code, flags=re.MULTILINE)
    return _checked(folder, ES + code.replace("shader_type spatial;", _GODOT_BUILT_INS) + _GODOT_MAIN)


def as_written(folder, text):
    """A WebGL shader that runs a .brdf file with its defaults. glslang alone reads its code."""
    declared, shader = (
        text.split(f"::begin {each}")[1].split("::end")[0] for each in ("parameters", "shader")
    )
    code = "#version 450\n" + "#define reflect its_reflect\n" * ("vec3 reflect" in shader)
    for kind, name, *numbers in filter(None, (line.split("#")[0].split() for line in declared.splitlines())):
        kind, numbers = ("vec3", numbers) if kind == "color" else (kind, numbers[-1:])
        code += f"{kind} {name} = {kind}({', '.join(numbers)});\n"
    code += re.sub(r"(?m)^\s*#(?!define|if|else|endif).*", "", shader)
    code += "vec3 rt_radiance(vec3 n, vec3 t, vec3 b, vec3 l, vec3 v) { return BRDF(l, v, n, t, b) * l.z; }"
    return _through_spirv(folder, code + _MAIN, "-G")


def chromium(folder, page, *options):
    offline = (
        "--disable-background-networking",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND",
    )
    software = ("--use-angle=swiftshader", "--enable-unsafe-swiftshader")
    alone = ("--headless", "--no-sandbox", "--no-first-run", f"--user-data-dir={folder / 'profile'}")
    return _run("chromium", *alone, *offline, *software, *options, page.as_uri())


def result_of(folder, page, *options):
    """What the page's script left in it, as JSON between two marks."""
    shown = chromium(folder, page, "--dump-dom", *options)
    return json.loads(html.unescape(shown.split("RESULT")[-2]))


def radiances(folder, shaders, lights, views, table=()):
    """Of each shader, by its name."""
    halves = base64.b64encode(np.asarray(table, "<f2").tobytes()).decode()
    data = json.dumps([list(shaders.values()), np.hstack([lights, views]).ravel().tolist(), halves])
    (folder / "run.html").write_text(_RUNNER % data.replace("<", "\\u003c"), encoding="utf-8")
    found = dict(zip(shaders, result_of(folder, folder / "run.html"), strict=True))
    assert not {name: log for name, log in found.items() if isinstance(log, str)}
    return {name: np.array(pixels, float).reshape(-1, 4)[:, :3] for name, pixels in found.items()}
