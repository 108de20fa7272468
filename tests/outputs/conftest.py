"""Headless Chromium from PATH, which may reach nothing but files and this machine."""

import os
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest
from playwright.sync_api import Browser, BrowserContext, Page, Route, sync_playwright

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="session")
def browser() -> Iterator[Browser]:
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    assert path, "chromium is not on PATH; scripts/setup installs it"
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=FLAGS, chromium_sandbox=not is_root
        )


@pytest.fixture
def show(browser: Browser) -> Iterator[Callable[..., Page]]:
    """Opens a file. The test fails if its page throws, logs an error or asks for the network."""
    faults: list[str] = []
    contexts: list[BrowserContext] = []

    def refuse(route: Route) -> None:
        faults.append(f"asked for {route.request.url}")
        route.abort()

    def open_file(path: Path, **device: Any) -> Page:
        contexts.append(browser.new_context(**device))
        contexts[-1].route(lambda url: not url.startswith(("file:", "http://127.0.0.1:")), refuse)
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: faults.append(line.text) if line.type == "error" else None)
        page.goto(path.as_uri())
        if path.suffix == ".html":
            page.wait_for_function("() => painted !== null")
        return page

    yield open_file
    for context in contexts:
        context.close()
    assert not faults
