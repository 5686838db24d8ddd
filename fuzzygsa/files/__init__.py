"""Users' files and text: reading, writing, escaping, TOML and Python source."""

import os

PathLike = str | os.PathLike[str]
