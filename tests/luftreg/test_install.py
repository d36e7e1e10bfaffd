"""The wheel and a git install, each in a new environment outside the checkout."""

import os
import subprocess
import sys

import pytest

from tests.conftest import new_site
from tools.site import ROOT, Visitor


@pytest.mark.skipif(not os.environ.get("TRY_INSTALL"), reason="downloads packages; set TRY_INSTALL=1")
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_command_serves_the_whole_product(tmp_path, source):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "venv"], check=True)
    pip, target = [tmp_path / "venv/bin/pip", "--quiet"], f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT], check=True)
        (target,) = tmp_path.glob("luftreg-*.whl")
    subprocess.run([*pip, "install", "--constraint", ROOT / "requirements.txt", target], check=True)

    with new_site(tmp_path / "site", PATH="") as site:  # so no gettext either
        site.program = [str(tmp_path / "venv/bin/luftreg")]
        assert "4AB0D6" in site.run("address", "SE-LFV").stdout
        url = site.serve("demo")
        visitor = Visitor(url, "demo-clerk", site.said.split("Password: ")[1].split()[0])
        visitor.headers["Accept-Language"] = "sv"
        assert "Registrera ett luftfartyg" in visitor.open("/").text
        for path in ("/static/luftreg/desk.css", "/static/bootstrap/css/bootstrap.min.css", "/admin/", "/map/"):
            assert visitor.open(path).ok
        assert visitor.open("/documents/exemption/1/").content.startswith(b"%PDF")
