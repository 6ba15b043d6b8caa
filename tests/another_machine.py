"""Imported by a notebook, this makes its kernel differ from the machine of the recorded run.

`environment` adds what must be set before a process starts.
"""

import dataclasses
import os

import numpy as np


def environment(folder):
    """No optional SIMD, one core, an ASCII locale, a new font cache and a user's plot style."""
    folder.mkdir()
    (folder / "matplotlibrc").write_text("lines.linewidth: 4\nsvg.fonttype: none\n", "utf-8")
    simd = np.show_config("dicts")["SIMD Extensions"].get("found", ())
    return os.environ | {
        "NPY_DISABLE_CPU_FEATURES": " ".join(simd),
        "LOKY_MAX_CPU_COUNT": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "LC_ALL": "C",
        "PYTHONCOERCECLOCALE": "0",
        "PYTHONUTF8": "0",
        "MPLCONFIGDIR": str(folder),
        "PYTHONPATH": os.pathsep.join([os.path.dirname(__file__), os.getenv("PYTHONPATH", "")]),  # noqa: PTH120
    }


def last_bit(values):
    return np.nextafter(values, np.inf)


def switch():
    """Another font, other solver ties, and other last bits in results and drawings."""
    from matplotlib.font_manager import fontManager

    from layoutlab.core import milp, style
    from layoutlab.review import verdicts

    serif = next(f for f in fontManager.ttflist if f.fname.endswith("STIXGeneral.ttf"))
    fontManager.ttflist.append(dataclasses.replace(serif, name=style.FALLBACK_FONTS[0], weight=500))
    style.settings()["figure.constrained_layout.w_pad"] = 0.04167 * (1 + 1e-13)

    new_model, svd, like = milp.new_model, np.linalg.svd, verdicts.Printed.format_computed
    milp.new_model = lambda options=None: new_model({**(options or {}), "random_seed": 7})
    np.linalg.svd = lambda matrix, **options: svd(last_bit(matrix), **options)
    verdicts.Printed.format_computed = lambda self, value: like(
        self, float(last_bit(value)) if isinstance(value, float) else value
    )
