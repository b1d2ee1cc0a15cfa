"""Turns the executed chapters and the prose into the web site."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import yaml

from book.tools.chapters import ChapterError

ROOT = Path(__file__).parent.parent.parent


def repository(checkout: Path = ROOT) -> str | None:
    """The GitHub address to launch Binder from: JANUS_REPOSITORY, or else the git remote."""
    address = setting = os.environ.get("JANUS_REPOSITORY")
    if not address and shutil.which("git"):
        command = ["git", "-C", str(checkout), "remote", "get-url", "origin"]
        address = subprocess.run(command, capture_output=True, text=True).stdout
    match = re.search(r"github\.com[:/]([\w.-]+/[\w.-]+?)(?:\.git)?/?$", (address or "").strip())
    if setting and not match:
        raise ChapterError(f"JANUS_REPOSITORY must be a repository on github.com, not {setting!r}")
    return f"https://github.com/{match[1]}" if match else None


def stage(source: Path, address: str | None) -> None:
    """Copy the prose and the settings to `source`, beside the executed chapters."""
    shutil.rmtree(source / "book", ignore_errors=True)
    shutil.copytree(
        ROOT / "book",
        source / "book",
        ignore=shutil.ignore_patterns("__pycache__", "janus_book"),
    )
    shutil.copy(ROOT / "_toc.yml", source)
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    if address:
        config["repository"] = {"url": address, "branch": "main", "path_to_book": ""}
        config["launch_buttons"] = {
            "binderhub_url": "https://mybinder.org",
            "notebook_interface": "jupyterlab",
        }
        config["html"]["use_repository_button"] = True
    (source / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")


def build(source: Path, output: Path) -> Path:
    """Build with warnings as errors, and return the page to open."""
    pages = output / "_build" / "html"
    for stale in (pages, output / "_build" / ".doctrees", output / "_build" / "jupyter_execute"):
        shutil.rmtree(stale, ignore_errors=True)
    tool = Path(sys.executable).with_name("jupyter-book")
    flags = ["--path-output", str(output), "--warningiserror", "--keep-going", "--quiet"]
    done = subprocess.run([tool, "build", source, *flags], capture_output=True, text=True)
    if done.returncode:
        raise ChapterError(f"{done.stdout}{done.stderr}the book did not build cleanly")
    for notebook in (source / "notebooks").glob("*.ipynb"):
        if not (pages / "notebooks" / f"{notebook.stem}.html").exists():
            raise ChapterError(f"{notebook.name} has no page; add it to _toc.yml")
    return pages / "index.html"
