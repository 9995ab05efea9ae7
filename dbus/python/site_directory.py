# SPDX-License-Identifier: MIT
"""Print the directory under the given prefix in which to install the module.

That is one that this Python searches, if there is one, and otherwise the standard one.
"""

import site
import sys
import sysconfig
from pathlib import Path

prefix = Path(sys.argv[1])
searched = [path for path in site.getsitepackages() if Path(path).is_relative_to(prefix / "lib")]
usual = sysconfig.get_path("purelib", "posix_prefix", {"base": str(prefix)})
print(searched[0] if searched else usual)
