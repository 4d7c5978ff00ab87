import pytest
from PySide6.QtWidgets import QPushButton

from fullnt_gui.window.theme import palette


@pytest.mark.parametrize("is_dark", [False, True])
def test_a_disabled_button_can_still_be_read(user, is_dark):
    button = QPushButton("█", user.window, enabled=False)
    button.setPalette(palette(is_dark))
    button.resize(120, 30)
    image = button.grab().toImage()
    ink, ground = (image.pixelColor(x, 15).lightness() for x in (60, 15))
    assert abs(ink - ground) > 45
