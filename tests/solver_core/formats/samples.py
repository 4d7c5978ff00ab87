"""One small text for each reader."""

import io

from scipy.io import savemat

from solver_core.formats.readers import read_source
from solver_core.formats.source import SourceFile
from tests.data import CASES

SDPA = (CASES / "base.dat-s").read_text("utf-8")
SDPA_DENSE = "2\n2\n2 -1\n{1, 1}\n{ {0,-3},{-3,0} } {4}\n{ {1,0},{0,0} } {1}\n{ {0,0},{0,1} } {0}\n"
PENTAGON = "c a cycle\np edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n"
# max 2 − x₀ − Tr X with [x₀ 3; 3 x₁] ⪰ 0, 4 − x₁ ≥ 0 and 2X₁₀ = 1, which is 2 − 9/4 − 1.
CBF = """VER
3
OBJSENSE
MAX
PSDVAR
1
2
VAR
2 1
F 2
PSDCON
1
2
CON
2 2
L+ 1
L= 1
OBJFCOORD
2
0 0 0 -1
0 1 1 -1
OBJACOORD
1
0 -1
OBJBCOORD
2
FCOORD
1
1 0 1 0 1
ACOORD
1
0 1 -1
BCOORD
2
0 4
1 -1
HCOORD
2
0 0 0 0 1
0 1 1 1 1
DCOORD
1
0 1 0 3
"""
TYPED = "C = [2 1; 1 2]\nA1 = np.array([[1, 0], [0, 1]])\nA2 =\n1\t0\n0\t-1\nb = [1 0]\n"


def read(data, graph=None):
    return read_source(
        SourceFile("sample", data if isinstance(data, bytes) else data.encode(), graph)
    )


def mat(version="5", **variables):
    savemat(stream := io.BytesIO(), variables, format=version)
    return stream.getvalue()
