"""Print pip constraints that pin each dependency to the oldest version in setup.cfg."""

import configparser
import re
from pathlib import Path

config = configparser.ConfigParser()
config.read(Path(__file__).parents[1] / "setup.cfg")
declared = config["options"]["install_requires"] + config["options.extras_require"]["test"]
for name, version in re.findall(r"^([\w-]+)>=([\d.]+)", declared, re.MULTILINE):
    print(f"{name}=={version}")
