"""The package in one process with others, which bring their own builds of libraries that it uses too."""

import importlib.util
import subprocess
import sys
from pathlib import Path

import pytest

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
# Each prints 3. Between them they need the C++ runtime, HDF5, zlib, XZ and OpenSSL.
USES = {
    "scipy.optimize": "print(round(scipy.optimize.linprog([1], bounds=[(3, 5)]).fun))",
    "h5py": "print(h5py.File('own.h5', 'w').create_dataset('d', data=[3], compression='gzip')[0])",
    "lzma, ssl": "print(len(lzma.decompress(lzma.compress(ssl.RAND_bytes(3)))))",
}
OWN_USE = f"""
problem = tightrope.Problem()
problem.add_variables([[5, 1], [2, 4]])
problem.write('model.h5')
print(tightrope.read('model.h5').solve().energy, tightrope.read({str(SAMPLES / "worm.dd.xz")!r}).variable_count)
"""


@pytest.mark.parametrize("order", ["import tightrope, {}", "import {}, tightrope"])
@pytest.mark.parametrize("other", USES)
def test_either_may_be_imported_first(other, order, tmp_path):
    if other == "scipy.optimize" and not importlib.util.find_spec("scipy"):
        pytest.skip("SciPy is not installed")
    program = "\n".join([order.format(other), OWN_USE, USES[other]])
    ended = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert (ended.returncode, ended.stderr, ended.stdout.split()) == (0, "", ["3.0", "360", "3"])


def test_no_library_of_the_system_displaces_the_environments_own():
    own = {path.name.partition(".so")[0] for path in Path(sys.base_prefix, "lib").glob("*.so.*")}
    if "libstdc++" not in own:
        pytest.skip("this Python has no libraries of its own")
    maps = subprocess.check_output([sys.executable, "-c", "import tightrope; print(open('/proc/self/maps').read())"],
                                   text=True)
    loaded = [Path(word) for word in maps.split() if ".so." in word]
    foreign = {path for path in loaded if not path.is_relative_to(Path(sys.base_prefix).resolve())}
    used = {"libstdc++", "libgcc_s", "libz", "liblzma", "libsz", "libcrypto"}
    assert loaded and not {path.name.partition(".so")[0] for path in foreign} & own & used
