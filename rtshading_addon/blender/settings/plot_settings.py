"""The settings of the lab's plots, which are part of `Scene.rtshading`."""

from .props import amount, choice, switch


class PlotSettings:
    show_lobe: switch("Lobe", "Draw the active object's BRDF at the 3D cursor, for the active light")
    lobe_size: amount("Size", "Of the lobe", 2.0, 10, unit="LENGTH")
    show_plots: switch("Chart", "Draw a chart of the active object's BRDF in the viewport")
    chart: choice(
        "Kind",
        "What the chart shows",
        (
            "POLAR",
            "Slice and Albedo",
            "The BRDF in the plane of the light, and the share that is reflected",
            0,
        ),
        ("IMAGE", "Image Slice", "The BRDF as a picture: half angle across, and difference angle up", 1),
        ("CURVES", "Angle Curves", "The BRDF against the half angle, and against the difference angle", 2),
        ("FIT", "Last Fit", "The original beside the model that was fitted to it, and their difference", 3),
    )
    compress_plots: switch(
        "Cube Root", "Draw the BRDF's cube root, so that the matte part shows beside the peak", True
    )
    log_plots: switch("Logarithmic", "Draw the BRDF's logarithm, so that the faint tail of a peak shows")
    plot_selected: switch("All Selected", "Draw the other selected objects in the same chart")
