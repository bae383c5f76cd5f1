import bpy
import pytest

from tests.helpers import from_above
from tests.lab.brdfs import formula, save_table, table_of
from tools import shapes

PAINT = {"diffuse": 0.6, "specular": 0.25, "shininess": 60.0, "normalized": True}
PAINT_COLOR = (1.0, 0.5, 0.2)


@pytest.fixture
def sheet():
    """Under a sun of strength 1 and a camera, both straight above it."""
    shapes.light("SUN", (0, 0, 1), 1.0)
    from_above()
    shapes.select(shapes.sheet("Sheet"))
    return bpy.context.object


@pytest.fixture(scope="session")
def paint_table(tmp_path_factory):
    table = table_of(formula("BLINN_PHONG", PAINT_COLOR, **PAINT))
    return save_table(tmp_path_factory.mktemp("tables") / "paint.binary", table)
