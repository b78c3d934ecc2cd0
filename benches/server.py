"""Measures the example server on the PostgreSQL database that DATABASE_URL names. Linux only.

Usage, after `cargo build --release -p example-server`:
    python3 benches/server.py ORDERS DOWNLOADS [PATH]
PATH is /orders.xlsx, /report.xlsx or the same in .ods. SERVER may name another build of the server.
The database must be empty, or hold that many orders from an earlier run.
"""

import hashlib
import http.client
import os
import re
import subprocess
import sys
import tempfile
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import BinaryIO


def get(address: str, path: str, keep: BinaryIO | None = None) -> tuple[float, float, str]:
    """Seconds to the first 16 KiB and to the end, and a digest of the body."""
    start = time.monotonic()
    digest = hashlib.sha256()
    connection = http.client.HTTPConnection(address, timeout=300)
    connection.request("GET", path)
    response = connection.getresponse()
    assert response.status == 200, response.status
    piece = response.read(1 << 14)
    first = time.monotonic() - start
    while piece:
        digest.update(piece)
        if keep:
            keep.write(piece)
        piece = response.read(1 << 16)
    return first, time.monotonic() - start, digest.hexdigest()


def peak_megabytes(pid: int) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6


def count_rows(file: BinaryIO) -> int:
    """The rows of all the sheets of an XLSX or ODS file."""
    archive = zipfile.ZipFile(file)
    parts = [archive.read(name) for name in archive.namelist()]
    return sum(part.count(b"<row ") + part.count(b"<table:table-row") for part in parts)


def measure(address: str, pid: int, path: str, orders: int, downloads: int) -> None:
    with tempfile.TemporaryFile() as file:
        first, whole, expected = get(address, path, file)
        summary_rows = 7 if path.startswith("/report") else 0
        assert count_rows(file) == orders + 1 + summary_rows
    print(
        f"one: first bytes {first * 1e3:.0f} ms, all {whole:.1f} s,",
        f"server {peak_megabytes(pid):.0f} MB",
    )
    if not downloads:
        return
    pages: list[float] = []
    with ThreadPoolExecutor(downloads) as pool:
        running = [pool.submit(get, address, path) for _ in range(downloads)]
        while not all(download.done() for download in running):
            pages.append(get(address, "/")[1])
            time.sleep(0.1)
    results = [download.result() for download in running]
    complete = sum(digest == expected for _, _, digest in results)
    slowest = max(whole for _, whole, _ in results)
    pages.sort()
    median = pages[len(pages) // 2]
    print(
        f"{downloads} at once: {complete} whole,",
        f"all in {slowest:.1f} s, server {peak_megabytes(pid):.0f} MB;",
        f"/ in {median * 1e3:.0f} ms at the median, {pages[-1] * 1e3:.0f} ms at worst",
    )


def main() -> None:
    orders, downloads = map(int, sys.argv[1:3])
    path = sys.argv[3] if len(sys.argv) > 3 else "/orders.xlsx"
    environment = os.environ | {"ORDERS": str(orders), "DATABASE_URL": os.environ["DATABASE_URL"]}
    command = [os.environ.get("SERVER", "target/release/example-server"), "127.0.0.1:0"]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = server.stdout.readline().strip().rpartition("/")[2]
            measure(address, server.pid, path, orders, downloads)
        finally:
            server.kill()


if __name__ == "__main__":
    main()
