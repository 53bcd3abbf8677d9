"""Files past the stated limits are refused, in a process whose memory and time are capped."""

import subprocess
import sys
import zipfile

import pytest

CAPPED = """
import resource, sys
import cspls
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for path in sys.argv[1:]:
    try:
        cspls.read(path, 6000)
    except ValueError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs limits on memory")
def test_limits(tmp_path):
    texts = {
        "larger than 20 MB": "1" * (20 * 2**20 + 1),
        "more than 1,048,576 lines": "\n" * 2**21 + "1",
        "more than 200,000 rows": "length,qty\n" + "900,1\n" * 250_000,
        "more than 1,000 columns": "length,qty\n" + "9," * 100_000,
        "nested more than 20 deep": "[" * 1_000_000,
        "more than 200,000 orders": "[" + "9," * 200_000 + "9]",
    }
    paths = [tmp_path / f"{at}.txt" for at in range(len(texts))]
    for path, text in zip(paths, texts.values(), strict=True):
        path.write_text(text)
    with (
        zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as part,
    ):
        for _ in range(201):
            part.write(bytes(2**20))

    command = [sys.executable, "-c", CAPPED, *paths, tmp_path / "a.xlsx", "/dev/zero"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    expected = [*texts, "unpacks to more than 200 MB", "larger than 20 MB"]
    for line, message in zip(lines, expected, strict=True):
        assert message in line
