import pickle
import subprocess
import sys

import pytest

from fullnt_gui import plot
from solver_core import InputError, solve
from solver_core.ipm.methods import METHODS
from tests.data import ROOT
from tests.problems import example


@pytest.mark.parametrize("method", METHODS)
def test_each_plot_spans_the_whole_run(method):
    result = pickle.loads(pickle.dumps(solve(example(), method, max_iter=40)))
    figure = plot(result)
    assert len(figure.axes) == 4
    for axes in figure.axes:
        curves = [line.get_xdata() for line in axes.lines if len(line.get_xdata()) > 2]
        assert max(x[-1] for x in curves) == result.iterations


def test_a_notebook_gets_a_picture_without_qt_or_pyplot():
    program = (
        "import sys, fullnt_gui, solver_core as core\n"
        "result = core.solve(core.load('assets/examples/first.dat-s'))\n"
        "assert fullnt_gui.plot(result)._repr_png_().startswith(b'\\x89PNG')\n"
        "assert not {'PySide6', 'matplotlib.pyplot'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)


def test_anything_but_a_result_is_refused():
    with pytest.raises(InputError, match="extra_stats"):
        plot(example())
