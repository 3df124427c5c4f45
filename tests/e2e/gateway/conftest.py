import pytest

from harness.operation import Operated


@pytest.fixture
def operate(lab):
    """Starts an Operated gateway that ends with the test."""
    return lambda *arguments, **options: Operated(lab, *arguments, **options)
