import pytest

import prngfp as pf


@pytest.fixture
def read(tmp_path):
    def read_content(content, *arguments, **options):
        path = tmp_path / "numbers.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return pf.read_numbers(path, *arguments, **options).tolist()

    return read_content
