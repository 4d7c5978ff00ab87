"""What some systems lack. A test skips only where what it tests cannot exist."""

import pytest


def link_or_skip(link, target):
    """Windows lets only privileged accounts make symbolic links."""
    try:
        link.symlink_to(target)
    except OSError as error:
        pytest.skip(f"symbolic links cannot be made here: {error.strerror}")
    if not link.is_symlink():
        pytest.skip("symbolic links cannot be made here")


def clarabel_or_skip():
    """Return CVXPY's name for Clarabel, whose library does not load under Wine."""
    if "CLARABEL" not in pytest.importorskip("cvxpy").installed_solvers():
        pytest.skip("CVXPY cannot load Clarabel here")
    return "CLARABEL"
