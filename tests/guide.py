"""The code in the planner's guide and in the page of questions."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]


def guide_code(language, page="docs/questions.md"):
    text = (ROOT / page).read_text()
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE))
