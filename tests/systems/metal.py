"""Finds GLSL that compiles on OpenGL and Vulkan, and that Blender cannot turn into Metal's language.

Blender does not translate a shader. It pastes the text into a C++ class, below a header of macros. Up to 4.5
each push constant and each uniform block becomes a macro too, and the push constants come before our structs.
The sources are mtl_shader_generator.mm and mtl_shader_defines.msl in Blender 4, and mtl_shader_generate.cc
and gpu_shader_compat_msl.msl in Blender 5.
"""

import re

_CPP = """alignas alignof and and_eq asm auto bitand bitor catch char class compl constexpr decltype delete
    double enum explicit export extern friend goto inline long mutable namespace new noexcept not not_eq
    nullptr operator or or_eq private protected public register short signed sizeof static template this throw
    try typedef typeid typename union unsigned using virtual volatile xor xor_eq"""
_METAL = """constant device fragment kernel metal object_data ray_data sampler thread threadgroup vertex
    assert HUGE_VALF INFINITY MAXFLOAT NAN NULL"""
# `level` and `bias` are what textureLod and texture expand to, so a variable would hide them.
_HEADER = """barrier bias level select shared st texture2 texture3 DFDX_SIGN DFDY_SIGN OUT TG THD
    ARRAY_T ARRAY_V ATTR_TYPE MOD PPCAT PPCAT_NX RESOLVE_VERTEX SELECT TEXURE_MACRO textureGather2
    textureGather3 atan2 dfdx dfdy discard_fragment rsqrt vertex_id_from_index_id"""
_WRAPPER = """global_uniforms output samplers uniforms v_in
    FragmentOut PushConstantBlock SStruct VertexIn VertexOut"""
_RESERVED = re.compile(
    "|".join(f"{_CPP} {_METAL} {_HEADER} {_WRAPPER}".split())
    + r"|(packed_)?(half|u?char|u?short)[234]?|(packed_)?(float|half|u?int|bool)[234](x[234])?"
    + r"|(float|u?int|bool)[234]?_array|MAT[234](x[234])?|M_\w+_[FH]|(FLT|U?INT|HALF)_[A-Z]+"
    + r"|depth(2D|Cube)\w*|(_|mtl_|MTL|MSL_|METAL_|gpu_|GPU_|vertex_fetch_)\w+|\w+_CREATE_INFO"
    + r"|(attribute|buffer|image|interface|push_constant|sampler|shared_variable|specialization_constant)_get"
)
# Metal's library or the header of every version has these. It lacks such as outerProduct and matrixCompMult.
_BUILT_IN = """abs acos acosh all any asin asinh atan atanh bitCount bitfieldExtract bitfieldInsert
    bitfieldReverse ceil clamp cos cosh cross dFdx dFdy degrees determinant distance dot equal exp exp2
    faceforward findLSB findMSB floatBitsToInt floatBitsToUint floor fma fract fwidth greaterThan
    greaterThanEqual intBitsToFloat inverse inversesqrt isinf isnan ldexp length lessThan lessThanEqual log
    log2 max min mix mod normalize notEqual pow radians reflect refract round sign sin sinh smoothstep sqrt
    step tan tanh texelFetch texelFetchOffset texture textureGather textureGrad textureLod textureLodOffset
    textureSize transpose trunc uintBitsToFloat"""
_CALLABLE = re.compile(
    "|".join(_BUILT_IN.split()) + r"|float|u?int|bool|[biu]?vec[234]|mat[234]|if|for|while|switch|return"
)
_TYPE = r"\b(?:float|u?int|bool|void|[biu]?vec[234]|mat[234]|sampler\w+|[A-Z][a-z]\w*)"
_SYNTAX = {
    "an out parameter": r"[(,]\s*((?:in)?out\s+\w+\s+\w+)",
    "an array constructor": r"(\w+\[\w*\])\s*\(",
    "an array's size before its name": rf"({_TYPE}\[\w*\])\s+\w",
    "a prototype, which a class cannot repeat": rf"^{_TYPE} (\w+)\([^(){{}}]*\);",
    "a method of an array or vector": r"(\.length\(\))",
    "a swizzle in stpq": r"(\.(?:[stpq]{2,4}))\b",
    "the logical xor": r"(\^\^)",
}


def without_comments(code):
    return re.sub(r"//[^\n]*|/\*.*?\*/|^#include.*?$", "", code, flags=re.DOTALL | re.MULTILINE)


def macros(code):
    """The names of the push constants and uniform blocks. Samplers stay plain members."""
    return set(re.findall(r"^uniform (?!sampler)\w+ (\w+)", code, re.MULTILINE))


def clashes(names, code):
    """Those of the macros that also name a member, a variable, a parameter or a function."""
    code = re.sub(r"^uniform (?!sampler).*", "", code, flags=re.MULTILINE)
    declared = {*re.findall(rf"{_TYPE}\s+(\w+)", code), *re.findall(r",\s*(\w+)\s*=[^=]", code)}
    members, words = set(re.findall(r"\.(\w+)", code)), set(re.findall(r"\w+", code))
    return {name for name in names if name in declared | members or f"{name}_local" in words}


def faults(code, everything):
    """What Metal refuses in this code, whatever it is compiled with. `everything` has all the definitions."""
    found = {f"{word}: reserved" for word in re.findall(r"\b[A-Za-z_]\w*", code) if _RESERVED.fullmatch(word)}
    for what, pattern in _SYNTAX.items():
        found |= {f"{text}: {what}" for text in re.findall(pattern, code, re.MULTILINE)}

    defined = set(re.findall(rf"^(?:{_TYPE}|#define) (\w+)\(", everything, re.MULTILINE))
    structs = set(re.findall(r"struct (\w+)", everything))
    for name in set(re.findall(r"\b([A-Za-z_]\w*)\s*\(", code)) - defined:
        if not _CALLABLE.fullmatch(name):
            found.add(f"{name}: {'a struct has no constructor' if name in structs else 'no such function'}")

    members = set(re.findall(r"^const int (\w+)", everything, re.MULTILINE))
    sizes = re.findall(rf"{_TYPE} \w+\[([^\]]+)\]|case (\w+):", code)
    fixed = set(re.findall(r"\w+", " ".join(map(" ".join, sizes))))
    return found | {f"{name}: a global const is a member, and no constant" for name in members & fixed}
