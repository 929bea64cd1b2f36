"""Works a printed formula out again, with the numbers printed beside it."""

import math
import re

SIGNS = {
    "10⁻⁶": "1e-6",
    "10⁻⁴": "1e-4",
    "10⁶": "1e6",
    "·": "*",
    "−": "-",
    "^": "**",
    "²": "**2",
    "³": "**3",
    "⁴": "**4",
}
NAMES = {"π": math.pi, "sqrt": math.sqrt, "exp": math.exp, "ln": math.log, "arccos": math.acos, "min": min, "max": max}


def worked_out(step):
    text = re.sub(r"\{(.+?)\}", lambda found: f"({step.values[found[1]]!r})", step.formula)
    text = re.sub(r"√(10|π)", r"√(\1)", text).replace("√", "sqrt")
    for sign, python in SIGNS.items():
        text = text.replace(sign, python)
    return eval(text, {"__builtins__": {}}, NAMES)
