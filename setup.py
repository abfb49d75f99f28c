"""Has CMake build the Python package's native module, with the two MIT libraries linked into it."""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
HEADER = (ROOT / "plugin/include/tunnelseed.h").read_text()


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        folder = Path(self.build_temp)
        left_out = [f"-DTUNNELSEED_{part}=OFF" for part in ("COMMANDS", "BUILDER", "INSTALL")]
        subprocess.run(["cmake", "-S", ROOT, "-B", folder, "-DTUNNELSEED_PYTHON=ON", "-DTUNNELSEED_ALIGN=ON",
                        "-DCMAKE_UNITY_BUILD=ON", f"-DPython3_EXECUTABLE={sys.executable}", *left_out], check=True)
        subprocess.run(["cmake", "--build", folder, "--target", "tunnelseed_python", "-j", str(os.cpu_count() or 1)],
                       check=True)
        module = Path(self.get_ext_fullpath(extension.name))  # type: ignore[no-untyped-call]
        module.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(folder / "python/tunnelseed" / module.name, module)


setup(version=".".join(re.findall(r"#define TSEED_VERSION_\w+ (\d+)", HEADER)),
      ext_modules=[Extension("tunnelseed._native", [], py_limited_api=True)],
      cmdclass={"build_ext": BuildWithCMake},
      options={"bdist_wheel": {"py_limited_api": "cp310"}, "build": {"build_base": "build-python"}})
