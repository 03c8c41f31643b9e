"""What the readers say to input that they refuse."""

import pytest

from certify import InputError, Problem


def refusal(**parts):
    with pytest.raises(InputError) as caught:
        Problem(**parts)
    assert str(caught.value).isprintable()
    return str(caught.value)
