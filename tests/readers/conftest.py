import pytest

from tests.support.sessions import field_potential, plain_session


@pytest.fixture
def plain():
    """The small session, with three channels of LFP."""
    return plain_session().with_lfp(field_potential(80, 3))
