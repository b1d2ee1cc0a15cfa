"""On a page, a section's runs follow its pictures. In Jupyter they must come first."""

import json
import re
from typing import Any

RUN_NAME = re.compile(r"^@results\.run\(.*?^def (\w+)\(", re.DOTALL | re.MULTILINE)


def _label(runs: list[Any]) -> Any:
    """It holds the targets of the captions' links."""
    names = [name for cell in runs for name in RUN_NAME.findall("".join(cell["source"]))]
    targets = "".join(f'<span id="run-{name}"></span>' for name in names)
    words = "The runs behind this" if len(names) > 1 else "The run behind this"
    link = '<a href="../book/manual/rerunning.html">how to change one</a>'
    text = f'<div class="run-label">{targets}{words} · {link}</div>'
    return {"cell_type": "markdown", "id": f"{runs[0]['id']}-label", "metadata": {}, "source": text}


def runs_last(source: str) -> str:
    """A notebook's text, with each section's cells tagged "run" moved to that section's end."""
    notebook = json.loads(source)
    cells: list[Any] = []
    runs: list[Any] = []
    for cell in notebook["cells"]:
        if runs and cell["cell_type"] == "markdown" and "".join(cell["source"]).startswith("## "):
            cells, runs = [*cells, _label(runs), *runs], []
        if names := ", ".join(RUN_NAME.findall("".join(cell["source"]))):  # for a folded cell
            prompts = {
                f"code_prompt_{verb}": f"{verb.title()} {names}" for verb in ("show", "hide")
            }
            cell["metadata"]["mystnb"] = prompts
        (runs if "run" in cell["metadata"].get("tags", []) else cells).append(cell)
    notebook["cells"] = [*cells, _label(runs), *runs] if runs else cells
    return json.dumps(notebook, ensure_ascii=False, indent=1)
