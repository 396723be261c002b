import errno
import os

import pytest

from piggynav.atomic import replacing
from piggynav.errors import PiggynavError


def test_a_full_disk_keeps_the_old_file_and_gets_its_space_back(tmp_path):
    (path := tmp_path / "result.txt").write_text("old")
    with pytest.raises(PiggynavError, match=r"result\.txt: No space left"), replacing(path) as scratch:
        scratch.write_text("half")
        still_open = os.open(scratch, os.O_RDONLY)
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    assert os.fstat(still_open).st_size == 0 and list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"
    os.close(still_open)
