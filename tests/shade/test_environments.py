import struct
import zlib

import bpy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from rtshading_addon import api
from rtshading_addon.blender.read.panoramas import load_panorama
from rtshading_addon.core.images import cubemaps
from rtshading_addon.core.images.cube_files import read_ppm
from rtshading_addon.core.images.cube_seams import upright
from rtshading_addon.core.images.pixels import linear_to_srgb
from tests.helpers import centres, diffuse, from_above, image, matte, relative_error, rgb, unit, world_texture
from tools import cycles, shapes

# OpenGL's table: the direction of a texel, with s to the right and t downwards. Its Y is up.
OPENGL = (
    lambda s, t, one: (one, -t, -s),
    lambda s, t, one: (-one, -t, s),
    lambda s, t, one: (s, one, t),
    lambda s, t, one: (s, -one, -t),
    lambda s, t, one: (s, -t, one),
    lambda s, t, one: (-s, -t, -one),
)
MARKS = np.array([(1, 0, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (0, 0, 1), (1, 1, 0)])
# Where a camera looks to see each face upright, and what is then above it.
VIEWS = ((1, 0, 0), (-1, 0, 0), (0, 0, 1), (0, 0, -1), (0, 1, 0), (0, -1, 0))


def smooth_faces(size=32):
    """Top row first. Each texel's colour is its direction in Blender's axes."""
    s, t = centres(size)
    return np.array(
        [unit(np.stack(face(s, t, np.ones_like(s)), axis=-1))[..., [0, 2, 1]] / 2 + 0.5 for face in OPENGL]
    )


def marked_faces():
    """Each has its own colour, and a white top left corner."""
    faces = np.tile(MARKS[:, None, None], (1, 16, 16, 1)).astype(float)
    faces[:, 2:6, 2:6] = 1
    return faces


def save(pixels, path):
    Image.fromarray(np.rint(255 * linear_to_srgb(pixels)).astype(np.uint8)).save(path)
    return path


def write_layout(faces, layout, folder):
    px, nx, py, ny, pz, nz = faces
    blank = np.zeros_like(px)
    grids = {
        "cross": [[blank, py, blank, blank], [nx, pz, px, nz], [blank, ny, blank, blank]],
        "upright cross": [
            [blank, py, blank],
            [nx, pz, px],
            [blank, ny, blank],
            [blank, nz[::-1, ::-1], blank],
        ],
        "strip": [list(faces)],
        "upright strip": [[face] for face in faces],
    }
    if layout in grids:
        return save(np.vstack([np.hstack(row) for row in grids[layout]]), folder / "sky.png")
    return [save(face, folder / name) for face, name in zip(faces, layout.split(), strict=True)][3]


def use_cubemap(path):
    settings = bpy.context.scene.rtshading
    settings.environment, settings.cubemap = "CUBEMAP", str(path)


def look(direction, size=16, lens=18):
    shapes.camera((0, 0, 0), direction).data.lens = lens
    return rgb(size)


@pytest.mark.parametrize(
    "layout",
    [
        *("cross", "upright cross", "strip", "upright strip"),
        "posx.png negx.png posy.png negy.png posz.png negz.png",
        "sky_PX.tga sky_NX.tga sky_PY.tga sky_NY.tga sky_PZ.tga sky_NZ.tga",
        "sky_c00.png sky_c01.png sky_c02.png sky_c03.png sky_c04.png sky_c05.png",
        "+x.ppm -x.ppm +y.ppm -y.ppm +z.ppm -z.ppm",
        "Right.bmp Left.bmp Top.bmp Bottom.bmp Front.png Back.bmp",
        "desert_rt.tif desert_lf.tif desert_up.tif desert_dn.tif desert_ft.tif desert_bk.tif",
        "é_positive_x_2.png é_negative_x_2.png é_positive_y_2.png é_negative_y_2.png é_positive_z_2.png "
        "é_negative_z_2.png",
    ],
)
def test_every_layout_comes_in_upright_and_not_mirrored(tmp_path, layout):
    use_cubemap(write_layout(marked_faces(), layout, tmp_path))
    for face, direction in zip(marked_faces(), VIEWS, strict=True):
        assert look(direction)[::-1] == pytest.approx(face, abs=0.13)
    assert not bpy.data.images


def assert_shows_directions():
    """Towards a corner of the cube, where three seams meet."""
    for direction in ((1, 1, 1), (-1, -1, -1), (-1, 1, 0.2)):
        seen = look(direction, 48, 14)
        x, y = np.array(centres(48)) * 18 / 14
        turn = np.array(bpy.context.scene.camera.matrix_world)[:3, :3]
        assert seen == pytest.approx(
            unit(np.stack([x, y, -np.ones_like(x)], axis=-1) @ turn.T) / 2 + 0.5, abs=0.012
        )


@pytest.mark.parametrize("habit", ["as it should", "flipped", "half turned", "one pole turned", "Quake"])
def test_faces_stored_another_way_are_detected_and_have_no_seams(tmp_path, habit):
    faces = smooth_faces()
    faces = {
        "flipped": faces[:, ::-1],
        "half turned": faces[:, ::-1, ::-1],
        "Quake": faces[[1, 0, 2, 3, 4, 5]],
    }.get(habit, faces)
    if habit in ("one pole turned", "Quake"):
        faces[2] = np.rot90(faces[2]).copy()
    use_cubemap(write_layout(faces, "px.png nx.png py.png ny.png pz.png nz.png", tmp_path))
    assert_shows_directions()


@given(st.integers(0, 5), st.integers(0, 3), st.booleans(), st.sampled_from([8, 21, 64]))
def test_any_one_face_turned_any_way_is_turned_back(face, quarters, flipped, size):
    faces = smooth_faces(size)[:, ::-1]
    stored = faces.copy()
    stored[face] = np.rot90(faces[face, ::-1] if flipped else faces[face], quarters)
    assert (upright(stored) == faces).all()
    assert (cubemaps.cut_faces("cross", cubemaps.as_cross(faces)) == faces.astype(np.float32)).all()


@pytest.mark.parametrize("name", ["cubemap-magnum/+z.jpg", "cubemap-cross/storforsen_4.jpg"])
def test_real_cubemaps_are_upright_and_seamless(data, name):
    use_cubemap(data / name)
    for direction in ((1, 1, 0), (1, -1, 0), (-1, 1, 0), (-1, -1, 0)):
        seen = look(direction, 256)
        steps = np.abs(np.diff(seen, axis=1)).mean(axis=(0, 2))
        assert steps[127] < 1.5 * steps[120:135].mean()
    for direction in ((1, 0, 1), (0, 1, 1), (-1, 0, -1), (0, -1, -1)):
        steps = np.abs(np.diff(look(direction, 256), axis=0)).mean(axis=(1, 2))
        assert steps[127] < 1.5 * steps[120:135].mean()
    assert look((0, 0, 1))[..., 2].mean() > 1.5 * look((0, 0, -1))[..., 2].mean()


def test_a_missing_or_odd_face_is_named(scene, tmp_path):
    use_cubemap(write_layout(marked_faces(), "px.png nx.png py.png ny.png pz.png nz.png", tmp_path))
    from_above()
    save(np.zeros((16, 20, 3)), tmp_path / "px.png")
    with pytest.raises(api.Error, match=r'"px.png" is 20 x 16, and must be 16 x 16'):
        rgb()
    (tmp_path / "px.png").write_text("not an image")
    with pytest.raises(api.Error, match=r'Cannot read "px.png"'):
        rgb()
    (tmp_path / "px.png").unlink()
    with pytest.raises(api.Error, match=r'lacks "px.png"'):
        rgb()
    use_cubemap(save(np.zeros((10, 17, 3)), tmp_path / "photo.png"))
    with pytest.raises(api.Error, match=r'"photo.png" is 17 x 10, which is no cubemap layout'):
        rgb()


@pytest.mark.parametrize(
    "raw",
    [
        b"P3\n# a comment\n1 2\n10\n10 0 0 # another\n0 0 10\n",
        b"P6 1 2 65535\n\xff\xff\0\0\0\0\0\0\0\0\xff\xff",
        b"P6\r\n1 2\r\n255\r\n\xff\0\0\0\0\xff",
    ],
)
def test_ppm(tmp_path, raw):
    (tmp_path / "a.ppm").write_bytes(raw)
    assert read_ppm(tmp_path / "a.ppm").tolist() == [[[0, 0, 1]], [[1, 0, 0]]]
    (tmp_path / "a.ppm").write_bytes(raw[:-4])
    with pytest.raises(api.Error, match="not a whole PPM"):
        read_ppm(tmp_path / "a.ppm")


def patches():
    return np.kron(np.random.default_rng(1).uniform(0, 2, (4, 8, 3)), np.ones((8, 8, 1)))


@pytest.mark.parametrize("projection", ["EQUIRECTANGULAR", "MIRROR_BALL"])
def test_the_worlds_texture_is_placed_as_in_cycles(scene, projection):
    node = world_texture(image(patches()), projection)
    tree = scene.world.node_tree
    tree.nodes["Background"].inputs["Strength"].default_value = 0.5
    mapping = tree.nodes.new("ShaderNodeMapping")
    mapping.inputs["Rotation"].default_value = (0.2, 0, 1)
    tree.links.new(tree.nodes.new("ShaderNodeTexCoord").outputs["Generated"], mapping.inputs[0])
    tree.links.new(mapping.outputs[0], node.inputs[0])
    assert relative_error(look((1, -0.4, 0.3), 64), cycles.render(64, 1)[..., :3]) < 0.01


def test_the_ambient_term_follows_the_normal_as_in_cycles():
    world_texture(image(patches()))
    diffuse(matte(shapes.sphere("Ball")))
    shapes.camera((3, -4, 1), width=1.4)
    assert relative_error(rgb(24), cycles.render(24, 1024)[..., :3]) < 0.02


@pytest.mark.parametrize("form", ["FACES", "CROSS", "EQUIRECTANGULAR"])
def test_a_saved_cubemap_loads_again(scene, tmp_path, form):
    use_cubemap(write_layout(smooth_faces(), "cross", tmp_path))
    ball = shapes.sphere("Ball", location=(5, 0, 0))
    bpy.ops.rtshading.save_cubemap(filepath=str(tmp_path / "out/seen.exr"), form=form, size="128")
    bpy.data.objects.remove(ball)
    saved = sorted((tmp_path / "out").iterdir())
    assert len(saved) == (6 if form == "FACES" else 1)
    use_cubemap(saved[0])
    assert_shows_directions()
    assert load_panorama(saved[0]).projection == ("EQUIRECTANGULAR" if form == "EQUIRECTANGULAR" else "STRIP")


def test_a_folder_stands_for_its_only_cubemap(tmp_path):
    use_cubemap(tmp_path)
    with pytest.raises(api.Error, match="has no images"):
        look((1, 0, 0))
    write_layout(smooth_faces(), "px.png nx.png py.png ny.png pz.png nz.png", tmp_path)
    save(np.zeros((4, 4, 3)), tmp_path / "preview.jpg")
    assert_shows_directions()
    write_layout(smooth_faces(), "a_rt.png a_lf.png a_up.png a_dn.png a_ft.png a_bk.png", tmp_path)
    with pytest.raises(api.Error, match=r'several cubemaps: "a_rt.png", "px.png"'):
        look((1, 0, 0))


def test_rgbm_faces_are_refused_by_name(tmp_path):
    for name, face in zip(cubemaps.FACES, smooth_faces(), strict=True):
        brightest = face.max(axis=2, keepdims=True)
        packed = np.dstack([face / brightest, brightest / 16])
        Image.fromarray(np.rint(255 * packed).astype(np.uint8)).save(tmp_path / f"{name}.png")
    with pytest.raises(api.Error, match=r'"posx.png" seems to keep its brightness in its alpha, as RGBM'):
        load_panorama(tmp_path / "posx.png")


def ktx(number, size, body):
    header = struct.pack("<13I", 0x04030201, 0, 1, 0, number, 0, size, size, 0, 0, 6, 1, 4)
    return b"\xabKTX 11\xbb\r\n\x1a\n" + header + bytes(4) + struct.pack("<I", len(body) // 6) + body


def ktx2(number, size, body, scheme=0):
    header = struct.pack("<9I32x3Q", number, 1, size, size, 0, 0, 6, 1, scheme, 104, len(body), 0)
    return b"\xabKTX 20\xbb\r\n\x1a\n" + header + body


@pytest.mark.parametrize("form", ["padded sRGB bytes", "11, 11 and 10 bits", "zipped half floats"])
def test_ktx(tmp_path, form):
    faces, path = smooth_faces(31), tmp_path / "sky.ktx"
    if form == "padded sRGB bytes":
        rows = np.rint(255 * linear_to_srgb(faces)).astype("u1").reshape(-1, 93)
        raw = ktx(0x8C41, 31, np.pad(rows, ((0, 0), (0, 3))).tobytes())
    elif form == "11, 11 and 10 bits":
        red, green, blue = np.moveaxis(faces.astype("<f2").view("<u2").astype("<u4"), -1, 0)
        raw = ktx(0x8C3A, 31, (red + 8 >> 4 | green + 8 >> 4 << 11 | blue + 16 >> 5 << 22).tobytes())
    else:
        raw = ktx2(90, 31, zlib.compress(faces.astype("<f2").tobytes()), scheme=3)
    path.write_bytes(raw)
    use_cubemap(path)
    assert_shows_directions()
    for broken, cause in ((raw[:200], "not a whole KTX"), (ktx2(143, 4, bytes(96)), "is compressed")):
        path.write_bytes(broken)
        with pytest.raises(api.Error, match=cause):
            load_panorama(path)
