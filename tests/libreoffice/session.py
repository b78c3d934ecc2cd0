"""Starts LibreOffice, and opens files in it. This needs a Python that has LibreOffice's `uno`."""

import importlib
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

uno: Any = importlib.import_module("uno")


def setting(name: str, value: object) -> Any:
    pair = uno.createUnoStruct("com.sun.star.beans.PropertyValue")
    pair.Name, pair.Value = name, value
    return pair


@contextmanager
def desktop() -> Iterator[Any]:
    with tempfile.TemporaryDirectory() as profile:
        pipe = f"pipe,name={Path(profile).name};urp;"
        office = subprocess.Popen(
            [
                "soffice",
                f"-env:UserInstallation=file://{profile}",
                "--headless",
                f"--accept={pipe}",
            ],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        for attempts_left in reversed(range(240)):
            try:
                context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
                break
            except uno.getClass("com.sun.star.connection.NoConnectException"):
                if not attempts_left:
                    raise
                time.sleep(0.5)
        frame = context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
        try:
            yield frame
        finally:
            frame.terminate()
            office.wait()


@contextmanager
def opened(office: Any, path: str) -> Iterator[Any]:
    book = office.loadComponentFromURL(Path(path).as_uri(), "_blank", 0, (setting("Hidden", True),))
    try:
        yield book
    finally:
        book.close(True)
