import numpy as np
import pytest

import dbpcluster as dbp

# Here y is noise that no symbols explain.
pytestmark = pytest.mark.filterwarnings("ignore:The residual")
rng = np.random.default_rng(1)
H = rng.normal(size=(40, 12, 3, 2)) @ [1, 1j] * 1e-4
y = rng.normal(size=(40, 12, 2)) @ [1, 1j] * 1e-4


@pytest.mark.parametrize("channel", [H, H[0]])
@pytest.mark.parametrize("noise_var", [1e-8, np.linspace(1e-9, 1e-7, 40)])
@pytest.mark.parametrize(
    "receiver",
    [
        {"detector": "mmse", "exchange": "gram", "topology": "tree", "fan_in": 1},
        {"detector": "my-mmse", "plugins": ["mine.py"], "options": {"loading": 1}},
    ],
)
def test_mmse_has_the_textbooks_llrs(channel, noise_var, receiver):
    found = dbp.detect(channel, y, noise_var, modulation="qpsk", clusters=[5, 4, 3], **receiver)

    # The unbiased estimate z has the variance e/(1 - e), and QPSK's LLRs are √8 z over that.
    n0, Hh = np.reshape(noise_var, (-1, 1, 1)), channel.conj().swapaxes(-1, -2)
    inverse = np.linalg.inv(Hh @ channel + n0 * np.eye(3))
    scaled = 8**0.5 * (inverse @ Hh @ y[..., None])[..., 0] / np.einsum("vkk->vk", n0 * inverse).real
    expected = np.stack([scaled.real, scaled.imag], axis=-1)
    np.testing.assert_allclose(found.llr, expected, rtol=1e-3, atol=1e-3)
    np.testing.assert_array_equal(found.bits, expected < 0)


def test_a_format_keeps_a_plugins_noisy_vectors_beside_its_quiet_ones():
    noise_var = np.repeat([1e-14, 1e-8, 1e-11, 1e-8], [7, 1, 12, 20])
    options = {"modulation": "qpsk", "clusters": 2, "plugins": "mine.py", "detector": "my-mmse"}
    exact, rounded = (dbp.detect(H, y, noise_var, format=format, **options).mean for format in ("f32", "bfp12"))
    assert 0 < abs(rounded - exact).max() < 0.01 * abs(exact).max()


def test_a_wrong_shape_or_option_is_a_value_error():
    with pytest.raises(ValueError, match="11"):
        dbp.detect(H, y[:, :11], 1, modulation="qpsk")
    with pytest.raises(ValueError, match="dbp.detect does not know 'cluster'. Did you mean 'clusters'"):
        dbp.detect(H, y, 1, modulation="qpsk", cluster=2)
