import pytest

from fullnt_gui.cli.streams import in_ascii


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("θ ≤ 1/(4n), X = ζI", "theta <= 1/(4n), X = zeta I"),
        ("‖ΔX‖² ≈ 2μν × 10⁻¹²", "||Delta X||^2 ~ 2 mu nu x 10^-12"),
        ("Aᵢ•X₁₂ − bᵀy, λ₁ ∈ ℝ", "A_i.X_12 - b'y, lambda_1 in R"),
        ("Lovász’s ½ …", "Lovasz's 1/2 ..."),
        ("A ∩ B, 問\udce9", r"A intersection B, \u554f\udce9"),
    ],
)
def test_symbols_become_words(text, plain):
    assert in_ascii(text) == plain


def test_any_character_gives_ascii():
    assert in_ascii("".join(map(chr, range(0x10000)))).isascii()
