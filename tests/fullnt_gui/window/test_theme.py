from functools import partial

import pytest
from PySide6.QtWidgets import QApplication, QPushButton


@pytest.mark.parametrize("style", ["Fusion", "Windows"])
@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_a_disabled_button_can_still_be_read_in_any_style(user, scheme, style, request):
    request.addfinalizer(partial(QApplication.setStyle, QApplication.style().name()))
    QApplication.setStyle(style)
    user.command(scheme)
    button = QPushButton("█", user.window, enabled=False)
    button.resize(120, 30)
    image = button.grab().toImage()
    ink, ground = (image.pixelColor(x, 15).lightness() for x in (60, 15))
    assert abs(ink - ground) > 45
    assert (ground < 128) == (scheme == "dark")
