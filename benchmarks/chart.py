"""The ratios as bars, on a logarithmic scale, with a tick at each goal."""

import math
from collections.abc import Sequence
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from .timing import Row

_ROW, _ONE, _PER_OCTAVE = 26, 800, 46


def save_chart(rows: Sequence[Row], path: Path) -> None:
    image = Image.new("RGB", (1160, _ROW * (len(rows) + 2)), (28, 29, 33))
    draw, font = ImageDraw.Draw(image), ImageFont.load_default(14)

    def x_of(ratio: float) -> float:
        return _ONE + _PER_OCTAVE * min(max(math.log2(ratio), -4), 6)

    for index, row in enumerate(rows, 1):
        y, (left, right) = _ROW * (index + 0.5), sorted((_ONE, x_of(row.ratio)))
        color = (
            (130, 135, 145) if not row.goal else (90, 190, 120) if row.ratio >= row.goal else (230, 130, 80)
        )
        text = f"{row.case}, against {row.peer_name}".replace("²", " px")
        draw.text((12, y), text, (225, 225, 225), font, anchor="lm")
        draw.rectangle((left, y - 8, right, y + 8), color)
        draw.text(
            (max(right, x_of(row.goal or 1)) + 8, y), f"{row.ratio:.2f}", (225, 225, 225), font, anchor="lm"
        )
        if row.goal:
            draw.line((x_of(row.goal), y - 11, x_of(row.goal), y + 11), (255, 255, 255), 2)
    draw.text(
        (_ONE, 12),
        "Ratio to the peer: right is better. A tick is the goal.",
        (160, 162, 168),
        font,
        anchor="mm",
    )
    path.parent.mkdir(exist_ok=True)
    image.save(path)
