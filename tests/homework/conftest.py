import threading

import pytest

from simcmp.homework.assign import assign
from simcmp.homework.kernel import Kernels, Limits


@pytest.fixture
def hw(tmp_path):
    """Three points for 11.1, two for 11.2, and two by hand for 11.5."""
    return assign(tmp_path / "hw1", problems=["11.1", "11.2", "11.5"])


@pytest.fixture(scope="session")
def _kernels():
    kernels = Kernels(Limits(), (), threading.Event())
    close, kernels.close = kernels.close, lambda: None
    yield kernels
    close()


@pytest.fixture(scope="module")
def warm_kernels(_kernels):
    """Real kernels, without Python's slow start for each rehearsal and each grading."""

    def reuse(limits, files, stop):
        _kernels.limits, _kernels.files, _kernels.stop = limits, files, stop
        return _kernels

    with pytest.MonkeyPatch.context() as patch:
        for module in "setting.rehearsal", "runner":
            patch.setattr(f"simcmp.homework.{module}.Kernels", reuse)
        yield
